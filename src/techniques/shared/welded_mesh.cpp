#include "techniques/shared/welded_mesh.h"

#include <meshoptimizer.h>

#include <algorithm>
#include <numeric>

namespace sightline {
namespace {

struct Corner {
    vec3 position;
    uint32_t object;
};

float longestEdge(const std::array<vec3, 3>& p) {
    return std::max({glm::distance(p[0], p[1]), glm::distance(p[1], p[2]), glm::distance(p[2], p[0])});
}

/// Gives the triangles their corners, which arrive three by three, and drops those that have two the same.
void shareCorners(WeldedMesh& mesh, const std::vector<Corner>& corners) {
    std::vector<uint32_t> point(corners.size());
    mesh.points.resize(meshopt_generateVertexRemap(point.data(), nullptr, corners.size(), corners.data(),
                                                   corners.size(), sizeof(Corner)));
    for (size_t i = 0; i < corners.size(); ++i) {
        mesh.points[point[i]] = corners[i].position;
        mesh.triangles[i / 3].corners[i % 3] = point[i];
    }
    std::erase_if(mesh.triangles, [](const WeldedTriangle& triangle) {
        const auto [a, b, c] = triangle.corners;
        return a == b || b == c || c == a;
    });
}

/// Edge 3 t + i runs from corner i of triangle t to the next. Edges are put in buckets by their lower point.
void findNeighbours(WeldedMesh& mesh) {
    const auto from = [&](uint32_t edge) { return mesh.triangles[edge / 3].corners[edge % 3]; };
    const auto to = [&](uint32_t edge) { return mesh.triangles[edge / 3].corners[(edge + 1) % 3]; };
    const auto higher = [&](uint32_t edge) { return std::max(from(edge), to(edge)); };

    std::vector<uint32_t> edges(mesh.triangles.size() * 3);
    std::vector<uint32_t> starts(mesh.points.size() + 1);
    for (uint32_t edge = 0; edge < edges.size(); ++edge) ++starts[std::min(from(edge), to(edge))];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (uint32_t edge = 0; edge < edges.size(); ++edge) edges[--starts[std::min(from(edge), to(edge))]] = edge;

    for (size_t point = 0; point < mesh.points.size(); ++point) {
        const std::span<uint32_t> bucket = std::span(edges).subspan(starts[point], starts[point + 1] - starts[point]);
        std::ranges::sort(bucket, {}, higher);
        for (size_t first = 0, end = 0; first < bucket.size(); first = end) {
            while (end < bucket.size() && higher(bucket[end]) == higher(bucket[first])) ++end;
            const uint32_t a = bucket[first];
            const uint32_t b = bucket[end - 1];
            if (end - first != 2 || from(a) != to(b)) continue;
            mesh.triangles[a / 3].neighbours[a % 3] = b / 3;
            mesh.triangles[b / 3].neighbours[b % 3] = a / 3;
        }
    }
}

}  // namespace

WeldedMesh weld(const Scene& scene, const Mesh& mesh, const WeldOptions& options) {
    WeldedMesh result;
    std::vector<Corner> corners;
    for (const SharedChunk& chunk : scene.chunksOf(mesh)) {
        for (const Cluster& cluster : chunk->clusters) {
            const Surface& surface = scene.surfaces[cluster.surface];
            const bool glass = options.glass && surface.alphaMode == AlphaMode::Blend;
            if (!(surface.opaque() || glass) || glm::length(cluster.box.size()) < options.leastEdge) continue;
            for (uint32_t i = cluster.firstTriangle; i < cluster.firstTriangle + cluster.triangleCount; ++i) {
                const std::array<vec3, 3> positions = chunk->corners(i);
                if (longestEdge(positions) < options.leastEdge) continue;
                const uint32_t object = chunk->owners.empty() ? kNone : chunk->owners[i];
                // Corners are compared by their bits, and adding zero turns -0 into 0.
                for (const vec3& position : positions) corners.push_back({position + 0.0f, object});
                result.triangles.push_back({.object = object, .twoSided = surface.twoSided, .glass = glass});
            }
        }
    }
    if (corners.empty()) return result;
    shareCorners(result, corners);
    findNeighbours(result);
    return result;
}

std::vector<float> largestScales(const Scene& scene) {
    std::vector<float> scales(scene.meshes.size(), std::numeric_limits<float>::min());
    scene.forEachPlacement([&](uint32_t mesh, uint32_t instance) {
        for (int axis = 0; axis < 3; ++axis) {
            scales[mesh] = std::max(scales[mesh], glm::length(scene.instances[instance].transform[axis]));
        }
    });
    return scales;
}

}  // namespace sightline
