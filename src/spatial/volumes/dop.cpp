// Discrete oriented polytopes (Klosowski, Held, Mitchell, Sowizral and Zikan 1998).
#include <algorithm>

#include "geometry/polygon.h"
#include "spatial/volumes/shapes.h"

namespace sightline {
namespace {

/// A direction with components -1, 0 or 1 is the number 9x + 3y + z in balanced ternary. The slab of the numbers n and
/// -n is n - 1.
constexpr ivec3 kDigits(9, 3, 1);

const std::array<vec3, Dop::kSlabs> kDirections = [] {
    std::array<vec3, Dop::kSlabs> directions{};
    for (int slab = 0; slab < Dop::kSlabs; ++slab) directions[slab] = (slab + 1 + Dop::kSlabs) / kDigits % 3 - 1;
    return directions;
}();

void widen(Dop& dop, float pad) {
    // No direction is as long as 2.
    for (Interval& slab : dop.slabs) slab = {slab.min - 2 * pad, slab.max + 2 * pad};
}

}  // namespace

Dop Dop::around(std::span<const vec3> points, float pad) {
    Dop dop;
    for (const vec3& point : points) {
        for (int slab = 0; slab < kSlabs; ++slab) dop.slabs[slab].add(glm::dot(kDirections[slab], point));
    }
    widen(dop, pad);
    return dop;
}

Dop Dop::enclosing(std::span<const Dop> parts, const Aabb& box, float pad) {
    Dop dop;
    for (int slab = 0; slab < kSlabs; ++slab) {
        Interval all;
        for (const Dop& part : parts)
            all = {std::min(all.min, part.slabs[slab].min), std::max(all.max, part.slabs[slab].max)};
        const Interval limit = OrientedBox::aligned(box.grown(pad)).extent(kDirections[slab]);
        dop.slabs[slab] = {std::max(all.min, limit.min), std::min(all.max, limit.max)};
    }
    return dop;
}

Dop Dop::placed(const mat4x3& transform, float pad) const {
    Dop dop;
    for (int slab = 0; slab < kSlabs; ++slab) {
        const vec4 pulledBack = kDirections[slab] * transform;
        const Interval local = extent(vec3(pulledBack));
        dop.slabs[slab] = {local.min + pulledBack.w, local.max + pulledBack.w};
    }
    widen(dop, pad);
    return dop;
}

Interval Dop::extent(const vec3& direction) const {
    // Any direction is a sum, with no negative weight, of the nearest face, edge and corner directions.
    const vec3 size = glm::abs(direction);
    const int first = largestAxis(size);
    const int second = size[(first + 1) % 3] >= size[(first + 2) % 3] ? (first + 1) % 3 : (first + 2) % 3;
    const std::array<int, 3> order = {first, second, 3 - first - second};

    Interval sum{0, 0};
    int number = 0;
    for (size_t i = 0; i < order.size(); ++i) {
        number += direction[order[i]] < 0 ? -kDigits[order[i]] : kDigits[order[i]];
        const float weight = size[order[i]] - (i < 2 ? size[order[i + 1]] : 0);
        const Interval& slab = slabs[std::abs(number) - 1];
        sum.min += weight * (number > 0 ? slab.min : -slab.max);
        sum.max += weight * (number > 0 ? slab.max : -slab.min);
    }
    return sum;
}

bool Dop::addFront(const FrontRequest& request, std::vector<vec3>& corners) const {
    std::array<Plane, size_t{2} * kSlabs> sides;  // Facing inwards.
    double outside = 0;
    for (int slab = 0; slab < kSlabs; ++slab) {
        const double length = glm::length(dvec3(kDirections[slab]));
        const dvec3 normal = dvec3(kDirections[slab]) / length;
        sides[slab] = Plane{normal, slabs[slab].min / length}.loosened(request.marginAlong(normal));
        sides[slab + kSlabs] = Plane{-normal, -slabs[slab].max / length}.loosened(request.marginAlong(normal));
        outside = std::max({outside, -sides[slab].distance(request.eye), -sides[slab + kSlabs].distance(request.eye)});
    }
    if (outside <= request.clearance + request.mostMargin()) return false;

    const std::array<Interval, 3> axes = {slabs[kDigits.x - 1], slabs[kDigits.y - 1], slabs[kDigits.z - 1]};
    const Aabb box{{axes[0].min, axes[1].min, axes[2].min}, {axes[0].max, axes[1].max, axes[2].max}};
    const double reach = glm::length(box.grown(2 * request.mostMargin()).size());
    Polygon face;
    Polygon rest;
    for (const Plane& side : sides) {
        if (side.distance(request.eye) >= 0) continue;
        const dvec3 middle = dvec3(box.centre()) - side.normal * side.distance(box.centre());
        const dvec3 u = reach * glm::normalize(glm::cross(side.normal, dvec3(1, 2, 4)));
        const dvec3 v = glm::cross(side.normal, u);
        face.assign({middle + u, middle + v, middle - u, middle - v});
        // Each face juts out past its neighbours, since edges that are cut separately would not meet exactly.
        for (const Plane& other : sides) {
            if (&other == &side || face.empty()) continue;
            clip(face, other.loosened(request.marginAlong(other.normal)), rest);
            face.swap(rest);
        }
        for (size_t i = 2; i < face.size(); ++i) corners.insert(corners.end(), {face[0], face[i - 1], face[i]});
    }
    return true;
}

}  // namespace sightline
