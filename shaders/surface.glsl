// The start of every fragment shader that follows scene.vert.
#include "frame.glsl"
#include "gain.glsl"
#include "mapped.glsl"

in vec4 gainAndAlpha;
#ifdef BOTH_GAINS
in vec3 backGain;
#endif
#if defined(TEXTURED) || defined(MAPPED)
in vec2 texCoord;
#endif
#ifdef TEXTURED
uniform sampler2D image;
#endif
#ifdef TAGGED
flat in uint drawTag;
#endif
uniform float alphaCutoff;
uniform vec3 emission;

#ifdef MAPPED
// Two rows of a transform for each map, in the order of MapKind. The first row ends in the map's strength.
uniform vec4 maps[10];
vec2 mapCoord(int kind) {
    return vec2(dot(maps[2 * kind].xyz, vec3(texCoord, 1.0)), dot(maps[2 * kind + 1].xyz, vec3(texCoord, 1.0)));
}
float mapStrength(int kind) { return maps[2 * kind].w; }
#endif
#ifdef EMISSION_MAP
uniform sampler2D emissionMap;
vec3 mappedEmission() { return emission * linearOfSrgb(texture(emissionMap, mapCoord(0)).rgb); }
#endif

// Without clip control, as on macOS, depth is rounded on its way through [-1, 1] to steps of some 15 cm at 500 m. The
// interpolated 1 / w has not been that way, so a perspective depth is made again from it. That costs the early depth test.
void writePreciseDepth() {
#ifndef CLIP_CONTROL
    float depth = frame.lens.x * gl_FragCoord.w;
#ifdef SOFTWARE_DRIVER
    depth -= max(abs(dFdx(depth)), abs(dFdy(depth))) / 256.0;  // The renderer's polygon offset, which this depth lacks.
#endif
    gl_FragDepth = frame.eyeRay.w > 0.0 ? depth : gl_FragCoord.z;
#endif
}

// The surface in sRGB, lit unless it is PER_PIXEL, with its alpha.
// It sets the depth and does the alpha test, so every shader must call it.
vec4 surfaceColour() {
    writePreciseDepth();
#ifdef BOTH_GAINS
    vec3 gain = gl_FrontFacing ? gainAndAlpha.rgb : backGain;
#else
    vec3 gain = gainAndAlpha.rgb;
#endif
    vec4 result = vec4(srgbOfGain(gain), gainAndAlpha.a);
#ifdef TEXTURED
    vec4 texel = texture(image, texCoord);
    result.a *= texel.a;
#ifndef PLAIN
    result.rgb = (texel.rgb + 0.055) * gain - 0.055;
#endif
#endif
#ifdef MASKED
    if (result.a < alphaCutoff) discard;
#endif
    return result;
}
