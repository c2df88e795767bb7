// The sky behind all that is drawn. Variants: GROUND.
#define SCREEN_PASS
#include "frame.glsl"
#include "gain.glsl"
#include "ground.glsl"

in vec3 skyRay;
out vec4 pixel;

void main() {
    vec3 ray = skyRay * inversesqrt(dot(skyRay, skyRay));
    float height = dot(ray, frame.up.xyz);
    float climb = max(height, 0.0);
    vec3 colour = mix(frame.horizon.rgb, frame.zenith.rgb, climb * 1.45 / (climb + 0.45));
    colour *= 1.0 + 0.3 * min(height, 0.0);  // Where a model has no ground, the haze darkens downwards.

    float glow = max(dot(ray, frame.toSun.xyz), 0.0);
    glow *= glow;
    glow *= glow;
    glow *= glow;
    pixel = vec4(colour + vec3(0.30, 0.22, 0.10) * glow * glow, 1.0);

#ifdef GROUND
    float depth = groundDepth(gl_FragCoord.xy);
    vec3 light = frame.sky.rgb + frame.sun.rgb * max(dot(frame.up.xyz, frame.toSun.xyz), 0.0);
    vec3 ground = srgbOfGain(gainOfSrgb(kGroundColour) * gainOfLinear(light));
    if (depth > 0.0) pixel.rgb = hazed(ground, depth / frame.lens.x);
#endif
}
