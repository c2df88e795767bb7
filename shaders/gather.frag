// One sample of a still's ambient light, which blending adds up. Variants: OCCLUSION, SKY_LIGHT.
#include "gbuffer.glsl"
#include "occlusion.glsl"

uniform vec2 pattern;

// The openness and its weight, then the sky that is seen and its weight.
out vec4 sums;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    Point point = pointAt(pixel);
    sums = vec4(0.0);
#ifdef OCCLUSION
    vec2 scatter = fract(vec2(dot(gl_FragCoord.xy, vec2(0.754878, 0.569840)), dot(gl_FragCoord.xy, vec2(0.618034, 0.414214))));
    sums.xy = vec2(opennessAt(pixel, point, fract(pattern + scatter)), 1.0);
#endif
#ifdef SKY_LIGHT
    float weight = max(dot(point.material.normal, light.sampled.axes[2].xyz), 0.0);
    vec2 through = lightThrough(light.sampled, sampledDepths, point.position, point.material.normal);
    sums.zw = weight * vec2(mix(1.0, through.x, through.y), 1.0);
#endif
    if (point.depth <= 0.0) sums = vec4(0.0);
}
