// The bounding volumes other than the box. Each has the same members:
//   around()     one that holds some points, and all within `pad` of them
//   enclosing()  one that holds some others, whose contents all lie in `box`
//   placed()     one that holds this one after a transform (all but the hull)
//   extent()     a range that holds dot(direction, p) for every p in it; the direction need not be a unit vector
//   addFront()   the triangles of its proxy
#pragma once

#include <array>
#include <span>
#include <vector>

#include "geometry/aabb.h"

namespace sightline {

struct Interval {
    float min = std::numeric_limits<float>::infinity();
    float max = -std::numeric_limits<float>::infinity();

    void add(float value) { *this = {glm::min(min, value), glm::max(max, value)}; }
};

/// addFront() appends three corners for each triangle of a surface that covers, as seen from the eye, the volume grown
/// by the margin. It returns false, with nothing added, if that surface may come within the clearance of the eye.
struct FrontRequest {
    vec3 eye{0};
    vec3 margin{0};  ///< The half axes of an ellipsoid: a ball, as an unevenly scaled instance sees it.
    float clearance = 0;

    float marginAlong(const vec3& unit) const { return glm::length(unit * margin); }
    float mostMargin() const { return maxComponent(margin); }
};

struct Sphere {
    vec3 centre{0};
    float radius = 0;

    static Sphere around(std::span<const vec3> points, float pad);
    static Sphere enclosing(std::span<const Sphere> parts, const Aabb& box, float pad);
    Sphere placed(const mat4x3& transform, float pad) const;
    bool addFront(const FrontRequest& request, std::vector<vec3>& corners) const;

    Interval extent(const vec3& direction) const {
        const float middle = glm::dot(direction, centre);
        const float reach = radius * glm::length(direction);
        return {middle - reach, middle + reach};
    }
};

struct OrientedBox {
    vec3 centre{0};
    mat3 axes{1};  ///< Orthonormal columns.
    vec3 half{0};

    static OrientedBox aligned(const Aabb& box) { return {box.centre(), mat3(1), box.size() * 0.5f}; }
    static OrientedBox around(std::span<const vec3> points, float pad);
    static OrientedBox enclosing(std::span<const OrientedBox> parts, const Aabb& box, float pad);
    OrientedBox placed(const mat4x3& transform, float pad) const;
    bool addFront(const FrontRequest& request, std::vector<vec3>& corners) const;

    /// Numbered as in Aabb::corner().
    vec3 corner(int index) const { return centre + axes * Aabb{-half, half}.corner(index); }

    Interval extent(const vec3& direction) const {
        const float middle = glm::dot(direction, centre);
        const float reach = glm::dot(half, glm::abs(direction * axes));
        return {middle - reach, middle + reach};
    }
};

/// The 26-DOP: a slab along each of the 13 directions from a cube's centre to its faces, edges and corners.
struct Dop {
    static constexpr int kSlabs = 13;
    std::array<Interval, kSlabs> slabs;

    static Dop around(std::span<const vec3> points, float pad);
    static Dop enclosing(std::span<const Dop> parts, const Aabb& box, float pad);
    Dop placed(const mat4x3& transform, float pad) const;
    bool addFront(const FrontRequest& request, std::vector<vec3>& corners) const;
    Interval extent(const vec3& direction) const;
};

/// A convex hull with a bounded number of vertices. Where the box is as tight, it has no vertices, and is that box.
struct Hull {
    Aabb box;  ///< Around its contents. The vertices may jut out of it.
    std::vector<vec3> vertices;
    std::vector<std::array<uint8_t, 3>> triangles;  ///< Anticlockwise from outside.
    Sphere inner;                                   ///< Lies inside it.
    float area = 0;

    static Hull around(std::span<const vec3> points, float pad);
    static Hull enclosing(std::span<const Hull> parts, const Aabb& box, float pad);
    bool addFront(const FrontRequest& request, std::vector<vec3>& corners) const;
    Interval extent(const vec3& direction) const;
};

}  // namespace sightline
