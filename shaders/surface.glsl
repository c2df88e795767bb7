// The start of every fragment shader that follows scene.vert.
#include "frame.glsl"
#include "gain.glsl"

in vec4 gainAndAlpha;
#ifdef TEXTURED
in vec2 texCoord;
uniform sampler2D image;
#endif
#ifdef TAGGED
flat in uint drawTag;
#endif
uniform float alphaCutoff;

// Without clip control, as on macOS, depth is rounded on its way through [-1, 1] to steps of some 15 cm at 500 m. The
// interpolated 1 / w has not been that way, so a perspective depth is made again from it. That costs the early depth test.
void writePreciseDepth() {
#ifndef CLIP_CONTROL
    float depth = frame.clipFromRelative[3].z * gl_FragCoord.w;
#ifdef SOFTWARE_DRIVER
    depth -= max(abs(dFdx(depth)), abs(dFdy(depth))) / 256.0;  // The renderer's polygon offset, which this depth lacks.
#endif
    gl_FragDepth = frame.eyeRay.w > 0.0 ? depth : gl_FragCoord.z;
#endif
}

// The lit surface in sRGB, with its alpha. It sets the depth and does the alpha test, so every shader must call it.
vec4 surfaceColour() {
    writePreciseDepth();
    vec4 result = vec4(srgbOfGain(gainAndAlpha.rgb), gainAndAlpha.a);
#ifdef TEXTURED
    vec4 texel = texture(image, texCoord);
    result.a *= texel.a;
#ifndef PLAIN
    result.rgb = (texel.rgb + 0.055) * gainAndAlpha.rgb - 0.055;
#endif
#endif
#ifdef MASKED
    if (result.a < alphaCutoff) discard;
#endif
    return result;
}
