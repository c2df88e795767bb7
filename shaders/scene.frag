// The shaded and plain views. Variants: those of scene.vert, MASKED, BLENDED, EMISSION_MAP.
#include "surface.glsl"

#ifdef FADING
flat in float opacity;
#endif
out vec4 pixel;

void main() {
    pixel = surfaceColour();
#ifdef EMISSION_MAP
    pixel.rgb = srgbOfLinear(linearOfSrgb(pixel.rgb) + mappedEmission());
#endif
#ifndef PLAIN
    pixel.rgb = hazed(pixel.rgb, gl_FragCoord.w);
#endif
#ifndef BLENDED
    pixel.a = 1.0;
#elif !defined(PLAIN)
    pixel.rgb = linearOfSrgb(pixel.rgb);  // Blending is done in linear light.
#endif
#ifdef FADING
    pixel.a *= opacity;
#endif
}
