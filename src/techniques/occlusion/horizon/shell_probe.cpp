#include "techniques/occlusion/horizon/shell_probe.h"

#include <algorithm>

namespace sightline {

void ShellProbe::load(const Shell& shell, int up) {
    oriented_ = shell.oriented;
    triangles_.clear();
    for (const PlacedPiece& placed : shell.pieces) {
        const glm::dmat4x3 transform(placed.instance->transform);
        const std::vector<vec3>& corners = placed.piece->corners;
        for (size_t first = 0; first < corners.size(); first += 3) {
            std::array<dvec3, 3> p{};
            for (size_t i = 0; i < 3; ++i) p[i] = toPlan(transform * dvec4(corners[first + i], 1), up);
            if (placed.instance->mirrored != 0) std::swap(p[1], p[2]);
            triangles_.push_back({p, glm::min(p[0], glm::min(p[1], p[2])), glm::max(p[0], glm::max(p[1], p[2]))});
        }
    }
}

bool ShellProbe::cross(const dvec3& point, double margin) {
    const dvec2 spot(point);
    crossings_.clear();
    for (const Triangle& triangle : triangles_) {
        if (triangle.max.z < point.z) continue;
        if (spot != glm::clamp(spot, dvec2(triangle.min) - margin, dvec2(triangle.max) + margin)) continue;

        dvec3 weights(0);
        for (int i = 0; i < 3; ++i) {
            const dvec2 from(triangle.corners[(i + 1) % 3]);
            const dvec2 to(triangle.corners[(i + 2) % 3]);
            if (glm::distance(spot, nearestOnSegment(spot, from, to)) <= margin) return false;
            weights[i] = planArea(spot, from, to);
        }
        if (minComponent(weights) <= 0 && maxComponent(weights) >= 0) continue;
        const auto [a, b, c] = triangle.corners;
        const double height = glm::dot(weights, dvec3(a.z, b.z, c.z)) / (weights.x + weights.y + weights.z);
        if (height > point.z) crossings_.push_back({height, &triangle, weights.x > 0 ? 1 : -1});
    }

    std::ranges::sort(crossings_, std::greater(), &Crossing::height);
    for (size_t i = 1; i < crossings_.size(); ++i) crossings_[i].windingBelow += crossings_[i - 1].windingBelow;
    return true;
}

bool ShellProbe::surelyOutside(const dvec3& centre, double radius, double margin) {
    for (const Triangle& triangle : triangles_) {
        if (centre != glm::clamp(centre, triangle.min - radius, triangle.max + radius)) continue;
        const auto [a, b, c] = triangle.corners;
        if (std::abs(glm::dot(normalizeOrZero(glm::cross(b - a, c - a)), centre - a)) <= radius) return false;
    }
    return cross(centre, margin) && (crossings_.empty() || !inside(crossings_.back().windingBelow));
}

}  // namespace sightline
