#include "import/polygons/holes.h"

#include <algorithm>

namespace sightline {
namespace {

struct FlatCorner {
    dvec2 point;
    Corner corner;
};

using FlatRing = std::vector<FlatCorner>;

/// Above zero if `point` lies to the left of the line from `from` to `to`.
double leftness(const dvec2& from, const dvec2& to, const dvec2& point) {
    return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
}

dvec3 normalOf(const Ring& ring, std::span<const dvec3> positions) {
    const dvec3& first = positions[ring[0].position];
    dvec3 normal(0);
    for (size_t i = 2; i < ring.size(); ++i) {
        normal += glm::cross(positions[ring[i - 1].position] - first, positions[ring[i].position] - first);
    }
    return normal;
}

/// Whether a line from the corner to `target` starts inside. A corner that is there twice has two such wedges.
bool opensTowards(const FlatRing& outline, size_t corner, const dvec2& target) {
    const dvec2& before = outline[(corner + outline.size() - 1) % outline.size()].point;
    const dvec2& at = outline[corner].point;
    const dvec2& after = outline[(corner + 1) % outline.size()].point;
    const bool leftOfFirst = leftness(before, at, target) >= 0;
    const bool leftOfSecond = leftness(at, after, target) >= 0;
    return leftness(before, at, after) > 0 ? leftOfFirst && leftOfSecond : leftOfFirst || leftOfSecond;
}

/// A corner of the anticlockwise outline that can be seen from a point within it, or else the outline's size.
size_t visibleCorner(const FlatRing& outline, const dvec2& from) {
    size_t best = outline.size();
    dvec2 hit(std::numeric_limits<double>::infinity(), from.y);
    for (size_t i = 0; i < outline.size(); ++i) {
        const size_t next = (i + 1) % outline.size();
        const dvec2& a = outline[i].point;
        const dvec2& b = outline[next].point;
        if (!(a.y <= from.y && from.y <= b.y && a.y < b.y)) continue;
        const double x = a.x + (from.y - a.y) / (b.y - a.y) * (b.x - a.x);
        if (x < from.x || x >= hit.x) continue;
        hit.x = x;
        best = a.y == from.y || (b.y != from.y && a.x > b.x) ? i : next;
    }
    if (best == outline.size()) return best;

    // Corners in the triangle between the ray and that end may hide it. The one nearest to the ray cannot be hidden.
    const dvec2 end = outline[best].point;
    const double side = end.y < from.y ? -1 : 1;
    std::pair least(std::numeric_limits<double>::infinity(), 0.0);
    for (size_t i = 0; i < outline.size(); ++i) {
        const dvec2& point = outline[i].point;
        const dvec2 offset = point - from;
        const bool within = offset.x >= 0 && point.x <= std::max(hit.x, end.x) && side * offset.y >= 0 &&
                            side * leftness(hit, end, point) >= 0 && side * leftness(end, from, point) >= 0;
        if (!(within || point == end) || !opensTowards(outline, i, from)) continue;
        const std::pair rank(offset == dvec2(0) ? 0 : std::abs(offset.y) / offset.x, offset.x);
        if (rank >= least) continue;
        least = rank;
        best = i;
    }
    return best;
}

}  // namespace

Ring bridgeHoles(std::span<const Ring> rings, std::span<const dvec3> positions) {
    if (rings.size() == 1 || rings[0].size() < 3) return rings[0];
    size_t corners = 0;
    for (const Ring& ring : rings) corners += ring.size();
    checkLimit(corners * rings.size(), kMaxHoleWork, "holes times corners in one polygon");

    const dvec3 normal = normalOf(rings[0], positions);
    const int axis = largestAxis(glm::abs(normal));
    const auto flatten = [&](const Ring& ring) {
        FlatRing flat;
        for (const Corner& corner : ring) {
            const dvec3 local = positions[corner.position] - positions[rings[0][0].position];
            if (!isUsable(local)) return FlatRing();
            flat.push_back({{local[(axis + 1) % 3], local[(axis + 2) % 3] * (normal[axis] < 0 ? -1 : 1)}, corner});
        }
        return flat;
    };
    FlatRing outline = flatten(rings[0]);
    if (outline.empty()) return rings[0];

    // Each hole runs clockwise from its rightmost corner. From right to left, no bridge can cross a hole that waits.
    std::vector<FlatRing> holes;
    for (const Ring& ring : rings.subspan(1)) {
        FlatRing hole = flatten(ring);
        if (hole.size() < 3) continue;
        if (glm::dot(normalOf(ring, positions), normal) > 0) std::ranges::reverse(hole);
        const auto rightmost = std::ranges::max_element(hole, {}, [](const FlatCorner& c) { return c.point.x; });
        std::rotate(hole.begin(), rightmost, hole.end());
        holes.push_back(std::move(hole));
    }
    std::ranges::stable_sort(holes, std::greater(), [](const FlatRing& hole) { return hole[0].point.x; });
    for (FlatRing& hole : holes) {
        const size_t corner = visibleCorner(outline, hole[0].point);
        if (corner == outline.size()) continue;
        hole.insert(hole.end(), {hole[0], outline[corner]});
        outline.insert(outline.begin() + static_cast<ptrdiff_t>(corner) + 1, hole.begin(), hole.end());
    }

    Ring joined;
    for (const FlatCorner& flat : outline) joined.push_back(flat.corner);
    return joined;
}

}  // namespace sightline
