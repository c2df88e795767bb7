#pragma once

#include <limits>

#include "geometry/math.h"

namespace sightline {

/// An axis-aligned box, closed on all sides. It starts empty.
struct Aabb {
    vec3 min{std::numeric_limits<float>::infinity()};
    vec3 max{-std::numeric_limits<float>::infinity()};

    bool empty() const { return min.x > max.x || min.y > max.y || min.z > max.z; }
    vec3 centre() const { return (min + max) * 0.5f; }
    vec3 size() const { return max - min; }

    /// Bits 0, 1 and 2 of `index` choose the high side in x, y and z.
    vec3 corner(int index) const {
        return {(index & 1) != 0 ? max.x : min.x, (index & 2) != 0 ? max.y : min.y, (index & 4) != 0 ? max.z : min.z};
    }

    void add(const vec3& point) {
        min = glm::min(min, point);
        max = glm::max(max, point);
    }

    void add(const Aabb& box) {
        min = glm::min(min, box.min);
        max = glm::max(max, box.max);
    }

    Aabb grown(const vec3& margin) const { return {min - margin, max + margin}; }
    Aabb grown(float margin) const { return grown(vec3(margin)); }

    float surfaceArea() const {
        const vec3 s = size();
        return empty() ? 0 : 2 * (s.x * s.y + s.y * s.z + s.z * s.x);
    }

    bool contains(const vec3& p) const {
        return p.x >= min.x && p.y >= min.y && p.z >= min.z && p.x <= max.x && p.y <= max.y && p.z <= max.z;
    }

    bool contains(const Aabb& box) const { return contains(box.min) && contains(box.max); }

    bool overlaps(const Aabb& b) const {
        return min.x <= b.max.x && min.y <= b.max.y && min.z <= b.max.z && max.x >= b.min.x && max.y >= b.min.y &&
               max.z >= b.min.z;
    }

    /// Zero for a point inside.
    float distanceTo(const vec3& point) const { return glm::length(point - glm::clamp(point, min, max)); }

    /// The largest absolute coordinate along each axis, which bounds rounding errors.
    vec3 magnitude() const { return glm::max(-min, max); }
};

/// A box around `box` after an affine transform, rounded outwards.
Aabb transformed(const Aabb& box, const mat4x3& transform);

}  // namespace sightline
