// The shaded and plain views. Variants: those of scene.vert, MASKED, BLENDED.
#include "surface.glsl"

#ifdef FADING
flat in float opacity;
#endif
out vec4 pixel;

void main() {
    pixel = surfaceColour();
#ifndef PLAIN
    // Haze takes distance / (distance + half distance) of the colour.
    pixel.rgb = mix(pixel.rgb, frame.horizon.rgb, frame.eyeRay.w / (1.0 + frame.up.w * gl_FragCoord.w));
#endif
#ifndef BLENDED
    pixel.a = 1.0;
#elif !defined(PLAIN)
    pixel.rgb = linearOfGain(gainOfSrgb(pixel.rgb));  // Blending is done in linear light.
#endif
#ifdef FADING
    pixel.a *= opacity;
#endif
}
