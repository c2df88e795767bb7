// Tests boxes against the pyramid, coarse to fine, and empties the draw commands of the hidden ones.
#include "hiz.glsl"

layout(local_size_x = 64) in;

struct Test {
    ivec2 minPixel;
    ivec2 maxPixel;
    float nearestDepth;
    uint command;
};

struct Command {
    uint indexCount;
    uint instanceCount;
    uint firstIndex;
    int baseVertex;
    uint baseInstance;
};

layout(std430, binding = 2) readonly buffer Tests { Test tests[]; };
layout(std430, binding = 3) buffer Commands { Command commands[]; };
layout(std430, binding = 4) writeonly buffer Results { uint results[]; };

uniform uint testCount;
uniform int levelCount;

const uint kNone = 0xffffffffu;

// Each step reads up to four times the texels of the one before; three more end at 16 by 16.
const int kFinerLevels = 3;

bool hiddenAt(int level, Test test) {
    Level here = levels[level];
    ivec2 low = test.minPixel >> (level + kFinestShift);
    ivec2 high = test.maxPixel >> (level + kFinestShift);
    for (int y = low.y; y <= high.y; ++y) {
        for (int x = low.x; x <= high.x; ++x) {
            if (texels[placeOf(here, ivec2(x, y))] <= test.nearestDepth) return false;
        }
    }
    return true;
}

bool hidden(Test test) {
    ivec2 span = test.maxPixel - test.minPixel;
    if (span.x < 0 || span.y < 0) return true;

    // Start where the rectangle touches at most two texels each way.
    int coarsest = clamp(findMSB(max(span.x, span.y)) + 1 - kFinestShift, 0, levelCount - 1);
    for (int level = coarsest; level >= max(coarsest - kFinerLevels, 0); --level) {
        if (hiddenAt(level, test)) return true;
    }
    return false;
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= testCount) return;
    Test test = tests[index];
    uint visible = hidden(test) ? 0u : 1u;
    results[index] = visible;
    if (test.command != kNone) commands[test.command].instanceCount = visible;
}
