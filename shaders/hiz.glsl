// The pyramid of farthest depths, laid out as in src/techniques/occlusion/shared/pyramid.h. Farther is smaller.
const int kFinestShift = 2;

struct Level {
    int width;
    int height;
    int first;
};

layout(std430, binding = 0) readonly buffer Levels { Level levels[]; };
layout(std430, binding = 1) buffer Texels { float texels[]; };

int placeOf(Level level, ivec2 texel) {
    return level.first + texel.y * level.width + texel.x;
}
