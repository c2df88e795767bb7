// Ambient occlusion at half the resolution, with nine patterns that occlusion_blur.frag averages.
#include "gbuffer.glsl"
#include "occlusion.glsl"

// The depth's bits, with the openness in the lowest eight, so that the blur reads both at once.
out uint depthAndOpenness;

void main() {
    ivec2 cell = ivec2(gl_FragCoord.xy);
    ivec2 pixel = min(2 * cell, textureSize(depths, 0) - 1);
    vec2 place = floor(3.0 * fract(gl_FragCoord.xy / 3.0));
    vec2 pattern = fract(vec2(4.0, 7.0) * (place.x + 3.0 * place.y + 0.5) / 9.0);
    Point point = pointAt(pixel);
    float openness = point.depth > 0.0 ? opennessAt(pixel, point, pattern) : 1.0;
    depthAndOpenness = (floatBitsToUint(point.depth) & ~255u) | uint(clamp(openness, 0.0, 1.0) * 255.0);
}
