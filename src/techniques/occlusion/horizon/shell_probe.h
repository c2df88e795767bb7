// Inside and outside of a shell, found along vertical lines.
#pragma once

#include <array>
#include <vector>

#include "techniques/shared/shells.h"

namespace sightline {

/// World coordinates as (across, along, height). The axes are only cycled, so windings stay as they are.
template <typename T>
glm::vec<3, T> toPlan(const glm::vec<3, T>& world, int up) {
    return {world[(up + 1) % 3], world[(up + 2) % 3], world[up]};
}

template <typename T>
glm::vec<3, T> fromPlan(const glm::vec<3, T>& plan, int up) {
    return toPlan(plan, (4 - up) % 3);
}

template <typename T>
glm::vec<2, T> nearestOnSegment(const glm::vec<2, T>& point, const glm::vec<2, T>& a, const glm::vec<2, T>& b) {
    const T square = glm::dot(b - a, b - a);
    return square > 0 ? a + (b - a) * glm::clamp(glm::dot(point - a, b - a) / square, T(0), T(1)) : a;
}

/// Twice the signed area of a triangle's plan; positive if it is anticlockwise from above.
inline double planArea(const dvec2& a, const dvec2& b, const dvec2& c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/// All its points are in plan coordinates. It can be loaded again and again without allocating.
class ShellProbe {
public:
    struct Triangle {
        std::array<dvec3, 3> corners;  ///< Anticlockwise from the front.
        dvec3 min;
        dvec3 max;
    };

    struct Crossing {
        double height = 0;
        const Triangle* triangle = nullptr;
        int windingBelow = 0;  ///< How much oftener a line from the sky has met a front than a back.
    };

    void load(const Shell& shell, int up);
    const std::vector<Triangle>& triangles() const { return triangles_; }

    /// Finds where the line from the sky down to a point crosses the shell, highest first. False if it passes within
    /// `margin` of an edge, where a crossing might be missed or counted twice.
    bool cross(const dvec3& point, double margin);
    const std::vector<Crossing>& crossings() const { return crossings_; }

    bool inside(int winding) const { return oriented_ ? winding != 0 : winding % 2 != 0; }

    /// True only if the whole ball is outside the shell. The centre must be above its base.
    bool surelyOutside(const dvec3& centre, double radius, double margin);

private:
    std::vector<Triangle> triangles_;
    std::vector<Crossing> crossings_;
    bool oriented_ = false;
};

}  // namespace sightline
