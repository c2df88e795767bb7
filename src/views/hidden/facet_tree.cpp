#include "views/hidden/facet_tree.h"

#include <algorithm>
#include <numeric>

namespace sightline {

FacetTree::FacetTree(std::span<const Facet> facets, const dvec2& low, const dvec2& high) {
    boxes_.reserve(facets.size());
    for (const Facet& facet : facets) {
        Aabb box;
        for (const dvec3& corner : facet.outline()) box.add(vec3(glm::clamp(dvec2(corner), low, high), corner.z));
        const vec3 rounding(0.01f, 0.01f, 1e-6f * box.max.z);
        box = {box.min - rounding, box.max + rounding};

        // A floor reaches from the eye to the horizon, but not within one region.
        const double middle = facet.depthAt(dvec2(box.centre()));
        const double reach = glm::dot(glm::abs(dvec2(facet.slope)), 0.5 * dvec2(box.size())) + rounding.z;
        box.min.z = std::clamp(static_cast<float>(middle - reach), box.min.z, box.max.z);
        box.max.z = std::clamp(static_cast<float>(middle + reach), box.min.z, box.max.z);
        boxes_.push_back(box);
    }
    std::vector<uint32_t> order(facets.size());
    std::iota(order.begin(), order.end(), 0);
    nodes_.reserve(2 * order.size());
    if (!order.empty()) build(order);
}

Aabb FacetTree::build(std::span<uint32_t> facets) {
    const size_t node = nodes_.size();
    nodes_.emplace_back();
    Aabb box;
    if (facets.size() == 1) {
        nodes_[node].facet = facets[0];
        box = boxes_[facets[0]];
    } else {
        Aabb centres;
        for (const uint32_t facet : facets) centres.add(boxes_[facet].centre());
        const int axis = centres.size().x > centres.size().y ? 0 : 1;
        const size_t half = facets.size() / 2;
        std::ranges::nth_element(facets, facets.begin() + static_cast<ptrdiff_t>(half), {},
                                 [&](uint32_t facet) { return boxes_[facet].min[axis] + boxes_[facet].max[axis]; });
        box = build(facets.first(half));
        box.add(build(facets.subspan(half)));
    }
    nodes_[node].box = box;
    nodes_[node].after = static_cast<uint32_t>(nodes_.size());
    return box;
}

}  // namespace sightline
