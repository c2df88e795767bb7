// Johannsen and Carter 1998, "Clustered Backface Culling", over the chunks' BVHs. geometry/facing.h has the test, and
// scene/clustering.cpp the cost model that forms the clusters.
#include "techniques/backface/clusters.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <tuple>

#include "techniques/backface/margin.h"

namespace sightline {
namespace {

using NodeFaces = BackfaceClustersFilter::NodeFaces;

// An orthographic view's eye is infinitely far off, so only the normals count, and these are cosines.
float mostInFront(const Facing& facing, const View& view, const Space& space) {
    if (!view.orthographic) return facing.mostInFront(space.eye);
    return -glm::dot(glm::min(facing.minNormal * space.forward, facing.maxNormal * space.forward), vec3(1));
}

float leastInFront(const Facing& facing, const View& view, const Space& space) {
    if (!view.orthographic) return facing.leastInFront(space.eye);
    return -glm::dot(glm::max(facing.minNormal * space.forward, facing.maxNormal * space.forward), vec3(1));
}

/// A bound that needs no root.
double mostLength(const dvec3& v) {
    return std::abs(v.x) + std::abs(v.y) + std::abs(v.z);
}

struct OrientedPoint {
    vec3 normal;
    vec3 point;
};

Facing facingOf(const Aabb& box, std::span<const OrientedPoint> faces) {
    // The origin is whichever of the box's centre and corners makes the least offset largest.
    // The corners go side by side, so that the compiler can use SIMD.
    constexpr size_t kLanes = 8;
    Facing facing{box.centre()};
    std::array<float, kLanes> xs{};
    std::array<float, kLanes> ys{};
    std::array<float, kLanes> zs{};
    std::array<float, kLanes> least{};
    std::array<float, kLanes> most{};
    for (int k = 0; k < int{kLanes}; ++k) {
        const vec3 corner = box.corner(k);
        std::tie(xs[k], ys[k], zs[k]) = std::tie(corner.x, corner.y, corner.z);
        std::tie(least[k], most[k]) = std::tie(facing.minOffset, facing.maxOffset);
    }
    for (const auto& [normal, point] : faces) {
        facing.add(normal, point);
        for (size_t k = 0; k < kLanes; ++k) {
            const float offset =
                normal.x * (point.x - xs[k]) + normal.y * (point.y - ys[k]) + normal.z * (point.z - zs[k]);
            least[k] = offset < least[k] ? offset : least[k];
            most[k] = offset > most[k] ? offset : most[k];
        }
    }
    const auto k = static_cast<int>(std::ranges::max_element(least) - least.begin());
    return least[k] >= facing.minOffset ? Facing{box.corner(k), facing.minNormal, facing.maxNormal, least[k], most[k]}
                                        : facing;
}

/// Fills in a node and those below it, and appends their faces, so that each plane is found only once.
void describeBelow(const Scene& scene, const Chunk& chunk, uint32_t index, std::vector<OrientedPoint>& faces,
                   std::span<NodeFaces> table) {
    const Node& node = chunk.nodes[index];
    const size_t start = faces.size();
    NodeFaces own;
    if (node.leaf()) {
        const Cluster& cluster = chunk.clusters[node.first];
        (scene.surfaces[cluster.surface].twoSided ? own.anyTwoSided : own.anyOneSided) = true;
        for (uint32_t i = 0; i < cluster.triangleCount; ++i) {
            const auto [a, b, c] = chunk.corners(cluster.firstTriangle + i);
            const FacePlane plane(a, b, c);
            if (plane.collapsed) continue;
            own.leastInradius = std::min(own.leastInradius, plane.inradius);
            faces.push_back({plane.normal, a});
        }
    }
    for (uint32_t child = node.first; child < node.first + node.childCount; ++child) {
        describeBelow(scene, chunk, child, faces, table);
        own.leastInradius = std::min(own.leastInradius, table[child].leastInradius);
        own.anyOneSided = own.anyOneSided || table[child].anyOneSided;
        own.anyTwoSided = own.anyTwoSided || table[child].anyTwoSided;
    }
    own.facing = facingOf(node.box, std::span(faces).subspan(start));
    table[index] = own;
}

}  // namespace

std::vector<NodeFaces> BackfaceClustersFilter::facesOf(const Scene& scene, const Chunk& chunk) {
    const auto count = static_cast<uint32_t>(chunk.nodes.size());
    const auto isSmall = [&](uint32_t node) { return chunk.nodes[node].triangles <= kMostFacingTriangles; };
    std::vector<bool> belowSmall(count);
    for (uint32_t node = 0; node < count; ++node) {
        for (uint32_t i = 0; i < chunk.nodes[node].childCount; ++i)
            belowSmall[chunk.nodes[node].first + i] = isSmall(node);
    }
    std::vector<NodeFaces> table(count, {.leastInradius = 0, .anyOneSided = true, .anyTwoSided = true});
    tbb::parallel_for(0U, count, [&](uint32_t node) {
        if (belowSmall[node] || !isSmall(node)) return;
        std::vector<OrientedPoint> faces;
        faces.reserve(chunk.nodes[node].triangles);
        describeBelow(scene, chunk, node, faces, table);
    });
    return table;
}

BackfaceClustersFilter::BackfaceClustersFilter(const Hierarchy& hierarchy, SideTables& sideTables, bool singleTriangles)
    : BackfaceFilter(hierarchy),
      nodes_(sideTables.shared<PerChunk<std::vector<NodeFaces>>>("facing")),
      singleTriangles_(singleTriangles) {
    update();
}

void BackfaceClustersFilter::update() {
    updateTables(nodes_, [&](const Chunk& chunk) { return facesOf(hierarchy().scene, chunk); });
}

void BackfaceClustersFilter::test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                                  Counts& /*counts*/) const {
    if (space.inWorld()) return;
    const bool forced = allOneSided();
    for (size_t i = 0; i < visits.size(); ++i) {
        const NodeFaces& faces = nodes_[space.chunkIndex][visits[i].node];
        if (!forced && !faces.anyOneSided) {
            verdicts[i] = Verdict::KeepAll;
        } else if (faces.leastInradius > 0 && (forced || !faces.anyTwoSided)) {
            const float inFront = mostInFront(faces.facing, view(), space);
            if (inFront < 0) {
                const Aabb& box = space.nodes[visits[i].node].box;
                if (-inFront > BackfaceMargin(view(), space, box).at(faces.leastInradius))
                    verdicts[i] = Verdict::Remove;
            } else if (leastInFront(faces.facing, view(), space) > 0) {
                verdicts[i] = Verdict::KeepAll;
            }
        }
    }
}

void BackfaceClustersFilter::trim(const Space& space, uint32_t cluster, TriangleMask& triangles) const {
    const Cluster& own = space.chunk->clusters[cluster];
    if (surfaceOf(own).showsBack(view().faces)) return;
    const BackfaceMargin margin(view(), space, own.box);
    // Which way a triangle faces cannot be guessed, so there is no branch.
    TriangleMask(triangles).forEach([&](uint32_t place) {
        const auto [a, b, c] = space.chunk->corners(own.firstTriangle + place);
        const dvec3 ab = dvec3(b) - dvec3(a);
        const dvec3 ac = dvec3(c) - dvec3(a);
        // Both sides are multiplied by this normal's length, which is the inradius times the perimeter.
        const dvec3 normal = glm::cross(ab, ac);
        const double behind = glm::dot(normal, dvec3(view().orthographic ? space.forward : a - space.eye));
        const double perimeter = mostLength(ab) + mostLength(ac) + mostLength(ac - ab);
        const uint64_t away = behind > margin.overInradius * perimeter + margin.least * mostLength(normal) ? 1 : 0;
        triangles.words[place / 64] &= ~(away << place % 64);
    });
}

}  // namespace sightline
