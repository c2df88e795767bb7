// Tests the clusters of the listed items, a work group for each item, and enters those to be drawn in their slots.
// The first pass takes what was visible or is large, and AFTER_JUMP what is not quite so large. SECOND_PASS takes all
// else that the pyramid does not hide, and notes what is visible for the next frame.
#include "gpu_tests.glsl"

layout(local_size_x = 32) in;

layout(std430, binding = 7) buffer Slots { Slot slots[]; };
layout(std430, binding = 8) writeonly buffer InstanceLists { uint instanceLists[]; };

#ifdef SECOND_PASS
const int kPass = 1;
#else
const int kPass = 0;
#endif

void draw(uint item, Node cluster, uint bit) {
    atomicOr(items[item].drawn, bit);
    atomicAdd(trianglesDrawn, cluster.triangles);
    atomicAdd(clustersDrawn[kPass], 1u);
    uint instance = items[item].instance;
    uint slot = instances[instance].mirrored != 0u ? cluster.slots[1] : cluster.slots[0];
    // A slot's list has room for every instance of its cluster, and none is entered twice in a frame.
    if (slot != kNone) instanceLists[slots[slot].listStart + atomicAdd(slots[slot].listed, 1u)] = instance;
}

void test(uint item, uint place) {
    uint part = items[item].node;
    if (place >= nodes[part].clusters) return;
    Node cluster = nodes[nodes[part].firstCluster + place];
    uint bit = 1u << place;
    bool drawn = (items[item].drawn & bit) != 0u;
    bool blended = cluster.slots[0] == kNone && cluster.slots[1] == kNone;
    ScreenBox box;
    uint verdict = verdictOn(spaceOf(items[item].instance), cluster, box);

#if defined(SECOND_PASS)
    if (place == 0u) atomicAdd(clustersTested, nodes[part].clusters);
    if (verdict != kKept && !drawn) {
        atomicOr(items[item].removed[verdict], bit);
        atomicAdd(trianglesRemoved[verdict], cluster.triangles);
        atomicAdd(clustersRemoved[verdict], 1u);
    }
    if (verdict != kKept || isHidden(box)) return;
    if (!drawn) draw(item, cluster, bit);
    if (blended) return;
    atomicOr(items[item].visible, bit);
    atomicAdd(visibleNow, 1u);
#elif defined(AFTER_JUMP)
    if (verdict == kKept && !blended && !drawn && covers(box, kLargeShareAfterJump)) draw(item, cluster, bit);
#else
    if (verdict != kKept || blended) return;
    bool wasVisible = (items[item].visible & bit) != 0u;
    if (wasVisible) atomicAdd(stillInView, 1u);
    if (wasVisible || covers(box, kLargeShare)) draw(item, cluster, bit);
#endif
}

void main() {
#ifdef AFTER_JUMP
    // A jump shows in that less than half of what was visible is still in view.
    if (2u * stillInView > visibleBefore) return;
#endif
    for (uint i = gl_WorkGroupID.x; i < listed[kPass]; i += gl_NumWorkGroups.x) test(list[i], gl_LocalInvocationID.x);
}
