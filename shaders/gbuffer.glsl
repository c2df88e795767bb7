// The start of every pass that reads the G-buffer. Variants: ORTHOGRAPHIC.
#define SCREEN_PASS
#include "frame.glsl"
#include "gain.glsl"
#include "ground.glsl"
#include "material.glsl"
#include "light.glsl"

uniform sampler2D depths;
uniform sampler2D colours;
uniform sampler2D normals;
uniform sampler2D emissions;

// Of the model or else of the ground; 0 in the sky.
float depthOr(float stored, ivec2 pixel) { return stored > 0.0 ? stored : max(groundDepth(vec2(pixel) + 0.5), 0.0); }
float depthAt(ivec2 pixel) {
    pixel = clamp(pixel, ivec2(0), textureSize(depths, 0) - 1);
    return depthOr(texelFetch(depths, pixel, 0).r, pixel);
}

// Relative to the eye.
vec3 positionOf(vec2 pixel, float depth) {
    mat4 m = light.relativeFromPixel;
    vec3 across = m[0].xyz * pixel.x + m[1].xyz * pixel.y + m[3].xyz;
#ifdef ORTHOGRAPHIC
    return across + m[2].xyz * depth;
#else
    return across * (frame.lens.x / max(depth, 1e-9));
#endif
}

// The size of a pixel at a position.
float pixelSizeAt(vec3 position) { return mix(1.0, dot(position, frame.eyeRay.xyz), frame.eyeRay.w) / frame.lens.z; }

struct Point {
    float depth;
    vec3 position;
    Material material;
};

Point pointAt(ivec2 pixel) {
    float stored = texelFetch(depths, pixel, 0).r;
    vec4 emission = vec4(0.0);
#ifdef EMISSIVE
    emission = texelFetch(emissions, pixel, 0);
#endif
    Material material = unpackMaterial(texelFetch(colours, pixel, 0), texelFetch(normals, pixel, 0), emission);
    if (stored <= 0.0) material = Material(kGroundColour * light.fill.w, frame.up.xyz, vec3(0.0), 1.0, 0.0, 1.0, false, false);
    float depth = depthOr(stored, pixel);
    return Point(depth, positionOf(vec2(pixel) + 0.5, depth), material);
}
