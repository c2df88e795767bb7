// Lists the items whose clusters a pass must test. For the first pass, those in view that were visible or are large;
// with SECOND_PASS, all those in view that the pyramid does not hide.
#include "gpu_tests.glsl"

layout(local_size_x = 64) in;

#ifdef SECOND_PASS
const int kPass = 1;
#else
const int kPass = 0;
layout(std430, binding = 6) writeonly buffer Rows { vec4 rows[]; };
#endif

void addToList(uint item) {
    uint place = atomicAdd(listed[kPass], 1u);
    list[place] = item;
    atomicMax(groups[3 * kPass], min(place + 1u, kMostGroups));
}

#ifdef SECOND_PASS
void test(uint item) {
    if (items[item].verdict != kKept) return;
    items[item].visible = 0u;
    items[item].removed = uint[3](0u, 0u, 0u);
    if (!isHidden(project(spaceOf(items[item].instance), nodes[items[item].node]))) addToList(item);
}
#else
void test(uint item) {
    uint instance = items[item].instance;
    Node node = nodes[items[item].node];
    Space space = spaceOf(instance);
    ScreenBox box;
    uint verdict = verdictOn(space, node, box);
    if (verdict == kOutside && items[item].verdict == kOutside) return;
    items[item].verdict = verdict;
    items[item].drawn = 0u;
    if (verdict != kKept) items[item].visible = 0u;
    if (verdict == kOutside) return;

    atomicAdd(trianglesInside, node.triangles);
    atomicAdd(clustersInside, node.clusters);
    if (verdict != kKept) {
        atomicAdd(trianglesRemoved[verdict], node.triangles);
        atomicAdd(clustersRemoved[verdict], node.clusters);
        return;
    }
    // The parts of one instance all write the same.
    for (uint i = 0u; i < 3u; ++i) rows[3u * instance + i] = vec4(instances[instance].rows[i].xyz, space.fromEye[i]);
    if (items[item].visible != 0u || covers(box, kLargeShareAfterJump)) addToList(item);
}
#endif

void main() {
    for (uint item = gl_GlobalInvocationID.x; item < view.itemCount; item += 64u * gl_NumWorkGroups.x) test(item);
}
