// Turns the slots that got instances in this pass into instanced draw commands, a work group for each batch. The
// commands keep the order of their slots, so that faces which tie in depth do not flicker.
#include "command.glsl"
#include "gpu.glsl"

const uint kThreads = 64u;
layout(local_size_x = 64) in;

layout(std430, binding = 7) buffer Slots { Slot slots[]; };
layout(std430, binding = 9) readonly buffer Batches { uvec2 batches[]; };  // The first slot, and how many.
layout(std430, binding = 10) writeonly buffer Commands { Command commands[]; };
layout(std430, binding = 11) writeonly buffer CommandCounts { uint commandCounts[]; };

uniform uint pass;
uniform uint slotCount;
uniform bool emptiesTheRest;  // For a driver that cannot take the count from a buffer.

shared uint countOfThread[kThreads];

void main() {
    uvec2 batch = batches[gl_WorkGroupID.x];
    uint thread = gl_LocalInvocationID.x;
    uint share = (batch.y + kThreads - 1u) / kThreads;
    uint first = batch.x + min(thread * share, batch.y);
    uint end = batch.x + min((thread + 1u) * share, batch.y);

    uint own = 0u;
    for (uint i = first; i < end; ++i) own += slots[i].listed != slots[i].issued ? 1u : 0u;
    countOfThread[thread] = own;
    memoryBarrierShared();
    barrier();
    uint before = 0u;
    uint total = 0u;
    for (uint i = 0u; i < kThreads; ++i) {
        if (i == thread) before = total;
        total += countOfThread[i];
    }

    uint start = pass * slotCount + batch.x;
    for (uint i = first; i < end; ++i) {
        Slot slot = slots[i];
        if (slot.listed != slot.issued) {
            commands[start + before++] = Command(slot.indexCount, slot.listed - slot.issued, slot.firstIndex,
                                                 slot.baseVertex, slot.listStart + slot.issued);
        }
        slots[i].listed = slots[i].issued = pass == 0u ? slot.listed : 0u;
    }
    for (uint i = total + thread; emptiesTheRest && i < batch.y; i += kThreads) commands[start + i] = Command(0u, 0u, 0u, 0, 0u);

    if (thread != 0u) return;
    commandCounts[pass * gl_NumWorkGroups.x + gl_WorkGroupID.x] = total;
    atomicAdd(commandCount, total);
    if (pass == 1u && gl_WorkGroupID.x == 0u) visibleBefore = visibleNow;
}
