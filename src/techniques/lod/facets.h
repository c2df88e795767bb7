// Triangles that carry all their own data, as levels are made from and of.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "scene/chunk.h"

namespace sightline {

struct MeshFacet {
    std::array<vec3, 3> points{};
    std::array<VertexAttributes, 3> attributes{};
    std::array<uint32_t, 3> vertices{};  ///< In the chunk. A simplified facet has some vertex at the same point.
    uint32_t surface = 0;

    /// Along the normal, and twice as long as the area.
    vec3 areaNormal() const { return glm::cross(points[1] - points[0], points[2] - points[0]); }
    vec3 normal() const { return normalizeOrZero(areaNormal()); }
    vec3 centre() const { return (points[0] + points[1] + points[2]) / 3.0f; }

    /// The barycentric weights of a point, dropped onto the facet's plane. Outside the facet some are negative.
    vec3 weightsOf(const vec3& point) const;

    vec3 nearestTo(const vec3& point) const;

    /// The texture goes on beyond the facet's edges as it does within them.
    vec2 uvAt(const vec3& point) const;

    /// For a point on the facet.
    VertexAttributes attributesAt(const vec3& point) const;
};

/// The triangles below a node.
std::vector<MeshFacet> facetsBelow(const Chunk& chunk, uint32_t node);

/// For each point a number, which equal points share. The numbers start at 0 and have no gaps.
std::vector<uint32_t> numberPoints(std::vector<vec3> points);

/// Finds the nearest of some facets, of which there must be at least one.
class FacetFinder {
public:
    explicit FacetFinder(std::span<const MeshFacet> facets);

    /// A facet at right angles to `facing` counts as `anglePenalty` away even where it touches the point.
    uint32_t nearest(const vec3& point, const vec3& facing = vec3(0), float anglePenalty = 0) const;

private:
    struct Search {
        vec3 point;
        vec3 facing;
        float anglePenalty;
        float least = std::numeric_limits<float>::infinity();
        uint32_t facet = 0;
    };

    void descend(const Node& node, Search& search) const;

    std::span<const MeshFacet> facets_;
    std::vector<Node> nodes_;
};

}  // namespace sightline
