#pragma once

#include <array>
#include <span>
#include <vector>

#include "geometry/facing.h"
#include "scene/soup.h"

namespace sightline {

/// Some one-sided triangles that lie together, and the model of what it costs to draw them as clusters. In all that it
/// is given later, a triangle's id is its place among those that it was made from.
class Neighbourhood {
public:
    Neighbourhood(const Soup& soup, std::span<const Boxed> triangles, float clusterCost);

    const Aabb& bounds() const { return bounds_; }
    float clusterCost() const { return clusterCost_; }
    const vec3& normalOf(const Boxed& triangle) const { return faces_[triangle.id].normal; }
    Facing facingOf(std::span<const Boxed> triangles) const;

    /// The share of the viewpoints around it that see only the backs of these faces: the P of Johannsen and Carter.
    float culledShare(const Facing& facing) const;

    /// In triangles drawn, for clusters of these sizes that take the triangles in turn. A smaller box is met less
    /// often.
    float costOf(std::span<const Boxed> triangles, std::span<const uint32_t> sizes) const;

private:
    static constexpr int kViewpoints = 32;

    struct Face {
        vec3 normal;
        vec3 point;
    };

    Aabb bounds_;
    float clusterCost_;
    std::array<std::array<float, kViewpoints>, 3> viewpoints_{};  ///< From the centre: all x, all y, all z.
    std::vector<Face> faces_;
};

}  // namespace sightline
