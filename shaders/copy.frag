// A texture as it is, in linear light, for blending to add up. Variants: ENCODED, which writes it as sRGB.
#include "gain.glsl"

uniform sampler2D picture;

out vec4 pixel;

void main() {
    pixel = vec4(texelFetch(picture, ivec2(gl_FragCoord.xy), 0).rgb, 1.0);
#ifdef ENCODED
    pixel.rgb = mix(12.92 * pixel.rgb, srgbOfLinear(pixel.rgb), step(0.0031308, pixel.rgb));
#endif
}
