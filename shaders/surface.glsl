// The start of every fragment shader that follows scene.vert.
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

// The lit surface in sRGB, with its alpha. It discards what the alpha test cuts away, so every shader must call it.
vec4 surfaceColour() {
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
