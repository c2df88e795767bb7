#pragma once

#include <optional>

#include "geometry/aabb.h"

namespace sightline {

/// The points origin + t * direction for t >= 0. The direction need not be a unit vector, so t survives a transform.
struct Ray {
    vec3 origin{0};
    vec3 direction{0, 0, -1};

    vec3 at(float t) const { return origin + t * direction; }
};

/// Where a ray meets a triangle a, b, c: at a + u (b - a) + v (c - a).
struct TriangleHit {
    float t = 0;
    float u = 0;
    float v = 0;
    bool front = true;  ///< The corners run anticlockwise as the ray sees them.
};

/// The t at which the ray enters the box (0 from inside), if it does so before `limit`. It errs towards a hit.
/// `inverseDirection` is 1 / ray.direction, kept by the caller from box to box.
inline std::optional<float> intersect(const Ray& ray, const vec3& inverseDirection, const Aabb& box, float limit) {
    float enter = 0;
    float leave = limit;
    for (int axis = 0; axis < 3; ++axis) {
        const bool backwards = inverseDirection[axis] < 0;
        const float near = ((backwards ? box.max : box.min)[axis] - ray.origin[axis]) * inverseDirection[axis];
        const float far = ((backwards ? box.min : box.max)[axis] - ray.origin[axis]) * inverseDirection[axis];
        // A ray in the plane of a face gives NaN, which fails both comparisons and so leaves the interval alone.
        if (near > enter) enter = near;
        if (far < leave) leave = far;
    }
    return enter <= leave * 1.000001f ? std::optional(enter) : std::nullopt;
}

/// Möller and Trumbore 1997, from either side, edges included.
std::optional<TriangleHit> intersect(const Ray& ray, const vec3& a, const vec3& b, const vec3& c);

}  // namespace sightline
