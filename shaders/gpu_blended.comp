// Empties those of the blended commands, which the CPU has sorted, whose clusters were culled. Each arrives with its
// item and its place in that item in the place of its count of instances.
#include "command.glsl"
#include "gpu.glsl"

layout(local_size_x = 64) in;

layout(std430, binding = 10) buffer Commands { Command commands[]; };

uniform uint count;

void main() {
    for (uint i = gl_GlobalInvocationID.x; i < count; i += 64u * gl_NumWorkGroups.x) {
        uint tag = commands[i].instanceCount;
        commands[i].instanceCount = (items[tag >> 5].drawn >> (tag & 31u)) & 1u;
    }
}
