// The octree (Meagher 1982) and the quadtree (Finkel and Bentley 1974): a cell is halved along every axis, or along
// the two level ones. With Straddle::Loose they are the loose trees of Ulrich 2000.
#include "spatial/subdivision.h"

namespace sightline {
namespace {

constexpr int kNoAxis = -1;

BuildNode buildHalves(Subdivider& subdivider, std::vector<Boxed> all, int uncutAxis) {
    const DivisionRule halve = [uncutAxis](std::span<const Boxed> members) {
        // Each cell is the cube around what it holds, so that an outlier costs one level and not twenty.
        const Aabb bounds = boundsOf(members);
        vec3 size = bounds.size();
        if (uncutAxis != kNoAxis) size[uncutAxis] = 0;
        const float half = maxComponent(size) / 2;

        Division division{.looseSize = vec3(half)};
        if (uncutAxis != kNoAxis) division.looseSize[uncutAxis] = std::numeric_limits<float>::infinity();
        for (int axis = 0; axis < 3; ++axis) {
            // The cube rests on the low side of a flat box: a town is not sliced through its houses.
            if (size[axis] > half) division.planes[division.count++] = planeAcross(axis, bounds.min[axis] + half);
        }
        return division;
    };
    return subdivider.subdivide(Subdivider::rootContents(std::move(all)), halve);
}

}  // namespace

BuildNode buildOctree(Subdivider& subdivider, std::vector<Boxed> members) {
    return buildHalves(subdivider, std::move(members), kNoAxis);
}

BuildNode buildQuadtree(Subdivider& subdivider, std::vector<Boxed> members) {
    return buildHalves(subdivider, std::move(members), largestAxis(upVector(subdivider.world().scene().up)));
}

}  // namespace sightline
