// Lights the surfaces that the G-buffer cannot hold: those that are blended or that fade. Variants: SHADOWS.
#include "surface_material.glsl"
#include "light.glsl"

#ifdef FADING
flat in float opacity;
#endif
out vec4 pixel;

void main() {
    pixel = surfaceColour();
    Material material = surfaceMaterial(pixel.rgb);
    float sunlight = 1.0;
#ifdef SHADOWS
    sunlight = keptSunlight(relativePosition, material.normal);
#endif
    pixel.rgb = hazed(litColour(material, relativePosition, sunlight, 1.0), gl_FragCoord.w);
#ifdef BLENDED
    pixel.rgb = linearOfSrgb(pixel.rgb);  // Blending is done in linear light.
#else
    pixel.a = 1.0;
#endif
#ifdef FADING
    pixel.a *= opacity;
#endif
}
