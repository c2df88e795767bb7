#include "views/hidden/screen_tree.h"

#include <algorithm>
#include <numeric>

namespace sightline {

Aabb boxInRegion(const Facet& facet, const dvec2& low, const dvec2& high) {
    Aabb box;
    for (const dvec3& corner : facet.outline()) box.add(vec3(glm::clamp(dvec2(corner), low, high), corner.z));
    const vec3 rounding(0.01f, 0.01f, 1e-6f * box.max.z);
    box = box.grown(rounding);

    // A floor reaches from the eye to the horizon, but not within one region.
    const double middle = facet.depthAt(dvec2(box.centre()));
    const double reach = glm::dot(glm::abs(dvec2(facet.slope)), 0.5 * dvec2(box.size())) + rounding.z;
    box.min.z = std::clamp(static_cast<float>(middle - reach), box.min.z, box.max.z);
    box.max.z = std::clamp(static_cast<float>(middle + reach), box.min.z, box.max.z);
    return box;
}

ScreenTree::ScreenTree(std::vector<Aabb> boxes) : boxes_(std::move(boxes)) {
    std::vector<uint32_t> order(boxes_.size());
    std::iota(order.begin(), order.end(), 0);
    nodes_.reserve(2 * order.size());
    if (!order.empty()) build(order);
}

Aabb ScreenTree::build(std::span<uint32_t> items) {
    const size_t node = nodes_.size();
    nodes_.emplace_back();
    Aabb box;
    if (items.size() == 1) {
        nodes_[node].item = items[0];
        box = boxes_[items[0]];
    } else {
        Aabb centres;
        for (const uint32_t item : items) centres.add(boxes_[item].centre());
        const int axis = centres.size().x > centres.size().y ? 0 : 1;
        const size_t half = items.size() / 2;
        std::ranges::nth_element(items, items.begin() + static_cast<ptrdiff_t>(half), {},
                                 [&](uint32_t item) { return boxes_[item].min[axis] + boxes_[item].max[axis]; });
        box = build(items.first(half));
        box.add(build(items.subspan(half)));
    }
    nodes_[node].box = box;
    nodes_[node].after = static_cast<uint32_t>(nodes_.size());
    return box;
}

}  // namespace sightline
