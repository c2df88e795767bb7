#pragma once

#include "geometry/math.h"

namespace sightline {

/// The points p with dot(normal, p) = offset. The normal is a unit vector, and points to the front.
struct Plane {
    dvec3 normal{0, 0, 1};
    double offset = 0;

    static Plane through(const dvec3& point, const dvec3& normal) { return {normal, glm::dot(normal, point)}; }

    /// Positive in front.
    double distance(const dvec3& point) const { return glm::dot(normal, point) - offset; }

    Plane flipped() const { return {-normal, -offset}; }

    /// Moved backwards, so that more lies in front of it.
    Plane loosened(double margin) const { return {normal, offset - margin}; }
};

}  // namespace sightline
