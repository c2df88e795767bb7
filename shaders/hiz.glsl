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

// Each step reads up to four times the texels of the one before; three more end at 16 by 16.
const int kFinerLevels = 3;

bool hiddenAt(int level, ivec2 minPixel, ivec2 maxPixel, float nearestDepth) {
    Level here = levels[level];
    ivec2 low = minPixel >> (level + kFinestShift);
    ivec2 high = maxPixel >> (level + kFinestShift);
    for (int y = low.y; y <= high.y; ++y) {
        for (int x = low.x; x <= high.x; ++x) {
            if (texels[placeOf(here, ivec2(x, y))] <= nearestDepth) return false;
        }
    }
    return true;
}

// Whether everything in a rectangle of pixels is nearer than this depth.
bool hidden(ivec2 minPixel, ivec2 maxPixel, float nearestDepth, int levelCount) {
    ivec2 span = maxPixel - minPixel;
    if (span.x < 0 || span.y < 0) return true;

    // Start where the rectangle touches at most two texels each way.
    int coarsest = clamp(findMSB(max(span.x, span.y)) + 1 - kFinestShift, 0, levelCount - 1);
    for (int level = coarsest; level >= max(coarsest - kFinerLevels, 0); --level) {
        if (hiddenAt(level, minPixel, maxPixel, nearestDepth)) return true;
    }
    return false;
}
