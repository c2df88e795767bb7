#include "techniques/lod/facets.h"

#include <meshoptimizer.h>

#include <algorithm>

#include "geometry/build_node.h"
#include "scene/soup.h"

namespace sightline {

vec3 MeshFacet::weightsOf(const vec3& point) const {
    const dvec3 u = dvec3(points[1]) - dvec3(points[0]);
    const dvec3 v = dvec3(points[2]) - dvec3(points[0]);
    const dvec3 p = dvec3(point) - dvec3(points[0]);
    const dvec3 n = glm::cross(u, v);
    const double whole = glm::dot(n, n);
    if (!(whole > 0)) return {1, 0, 0};
    const double second = glm::dot(glm::cross(p, v), n) / whole;
    const double third = glm::dot(glm::cross(u, p), n) / whole;
    return {1 - second - third, second, third};
}

vec3 MeshFacet::nearestTo(const vec3& point) const {
    if (std::ranges::find(points, point) != points.end()) return point;
    const vec3 weights = weightsOf(point);
    if (minComponent(weights) > 0) {
        return points[0] + weights[1] * (points[1] - points[0]) + weights[2] * (points[2] - points[0]);
    }
    vec3 best = points[0];
    for (int i = 0; i < 3; ++i) {
        const vec3 along = points[(i + 1) % 3] - points[i];
        const float share = glm::dot(point - points[i], along) / std::max(glm::dot(along, along), 1e-30f);
        const vec3 onEdge = points[i] + std::clamp(share, 0.0f, 1.0f) * along;
        if (glm::distance(onEdge, point) < glm::distance(best, point)) best = onEdge;
    }
    return best;
}

vec2 MeshFacet::uvAt(const vec3& point) const {
    const vec3 weights = weightsOf(point);
    return attributes[0].uv + weights[1] * (attributes[1].uv - attributes[0].uv) +
           weights[2] * (attributes[2].uv - attributes[0].uv);
}

VertexAttributes MeshFacet::attributesAt(const vec3& point) const {
    const vec3 weights = weightsOf(point);
    vec3 direction(0);
    vec4 colour(0.5f);
    for (int i = 0; i < 3; ++i) {
        direction += weights[i] * normalizeOrZero(vec3(attributes[i].normal));
        colour += weights[i] * vec4(attributes[i].colour);
    }
    return {packNormal(direction, attributes[0].normal.w), u8vec4(glm::clamp(colour, 0.0f, 255.0f)), uvAt(point)};
}

std::vector<MeshFacet> facetsBelow(const Chunk& chunk, uint32_t node) {
    std::vector<MeshFacet> facets;
    facets.reserve(chunk.nodes[node].triangles);
    forEachCluster(chunk.nodes, node, [&](uint32_t index) {
        const Cluster& cluster = chunk.clusters[index];
        for (size_t triangle = 0; triangle < cluster.triangleCount; ++triangle) {
            MeshFacet& facet = facets.emplace_back(MeshFacet{.surface = cluster.surface});
            for (size_t i = 0; i < 3; ++i) {
                facet.vertices[i] = chunk.indices[3 * (cluster.firstTriangle + triangle) + i];
                facet.points[i] = chunk.positions[facet.vertices[i]];
                facet.attributes[i] = chunk.attributes[facet.vertices[i]];
            }
        }
    });
    return facets;
}

std::vector<uint32_t> numberPoints(std::vector<vec3> points) {
    for (vec3& point : points) point += 0.0f;  // They are compared as bytes, and this turns -0 into 0.
    std::vector<uint32_t> numbers(points.size());
    meshopt_generateVertexRemap(numbers.data(), nullptr, points.size(), points.data(), points.size(), sizeof(vec3));
    return numbers;
}

FacetFinder::FacetFinder(std::span<const MeshFacet> facets) : facets_(facets) {
    std::vector<Boxed> members(facets.size());
    for (uint32_t i = 0; i < members.size(); ++i) {
        members[i].id = i;
        for (const vec3& point : facets[i].points) members[i].box.add(point);
    }
    flatten(
        buildBvh(members, [](std::span<const Boxed>, int) { return false; }),
        [](const Boxed& member) {
            return Node{member.box, member.id};
        },
        nodes_);
}

uint32_t FacetFinder::nearest(const vec3& point, const vec3& facing, float anglePenalty) const {
    Search search{point, facing, anglePenalty};
    descend(nodes_[0], search);
    return search.facet;
}

void FacetFinder::descend(const Node& node, Search& search) const {
    if (node.leaf()) {
        const MeshFacet& facet = facets_[node.first];
        const float distance = glm::distance(facet.nearestTo(search.point), search.point) +
                               search.anglePenalty * std::max(0.0f, 1 - glm::dot(facet.normal(), search.facing));
        if (distance >= search.least) return;
        search.least = distance;
        search.facet = node.first;
        return;
    }
    // The nearest child goes first, since what it finds rules out most of the others.
    const std::span<const Node> children(&nodes_[node.first], node.childCount);
    const auto distanceOf = [&](const Node& child) { return child.box.distanceTo(search.point); };
    const Node& first = *std::ranges::min_element(children, {}, distanceOf);
    descend(first, search);
    for (const Node& child : children) {
        if (&child != &first && distanceOf(child) < search.least) descend(child, search);
    }
}

}  // namespace sightline
