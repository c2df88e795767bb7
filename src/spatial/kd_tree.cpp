// The k-d tree (Bentley 1975), cut at the median of the axis along which its contents are most spread out (Friedman,
// Bentley and Finkel 1977).
#include "spatial/subdivision.h"

namespace sightline {

BuildNode buildKdTree(Subdivider& subdivider, std::vector<Boxed> members) {
    const DivisionRule atMedian = [](std::span<const Boxed> cell) {
        Aabb centres;
        for (const Boxed& member : cell) centres.add(member.box.centre());
        const dvec3 normal = planeAcross(largestAxis(centres.size()), 0).normal;
        return Division{{medianPlane(cell, normal)}, 1, vec3(maxComponent(boundsOf(cell).size()) / 2)};
    };
    return subdivider.subdivide(Subdivider::rootContents(std::move(members)), atMedian);
}

}  // namespace sightline
