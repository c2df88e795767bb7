// Makes one level of the pyramid: from the level below or, with FROM_DEPTH, from the depth buffer.
// Past an edge, the last row or column stands in.
#include "hiz.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

uniform int level;

#ifdef FROM_DEPTH
layout(binding = 0) uniform sampler2D depths;
const int kSide = 1 << kFinestShift;

float source(ivec2 pixel) {
    return texelFetch(depths, min(pixel, textureSize(depths, 0) - 1), 0).r;
}
#else
const int kSide = 2;

float source(ivec2 texel) {
    Level below = levels[level - 1];
    return texels[placeOf(below, min(texel, ivec2(below.width, below.height) - 1))];
}
#endif

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    Level here = levels[level];
    if (texel.x >= here.width || texel.y >= here.height) return;

    float farthest = 1.0;
    for (int y = 0; y < kSide; ++y) {
        for (int x = 0; x < kSide; ++x) farthest = min(farthest, source(texel * kSide + ivec2(x, y)));
    }
    texels[placeOf(here, texel)] = farthest;
}
