// Tests boxes against the pyramid, coarse to fine, and empties the draw commands of the hidden ones.
#include "command.glsl"
#include "hiz.glsl"

layout(local_size_x = 64) in;

struct Test {
    ivec2 minPixel;
    ivec2 maxPixel;
    float nearestDepth;
    uint command;
};

layout(std430, binding = 2) readonly buffer Tests { Test tests[]; };
layout(std430, binding = 3) buffer Commands { Command commands[]; };
layout(std430, binding = 4) writeonly buffer Results { uint results[]; };
layout(std430, binding = 5) buffer Tally {
    uint trianglesDrawn;
    uint clustersDrawn;
};

uniform uint testCount;
uniform int levelCount;

const uint kNone = 0xffffffffu;

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= testCount) return;
    Test test = tests[index];
    uint visible = hidden(test.minPixel, test.maxPixel, test.nearestDepth, levelCount) ? 0u : 1u;
    results[index] = visible;
    if (test.command == kNone) return;
    commands[test.command].instanceCount = visible;
    if (visible == 0u) return;
    atomicAdd(trianglesDrawn, commands[test.command].indexCount / 3u);
    atomicAdd(clustersDrawn, 1u);
}
