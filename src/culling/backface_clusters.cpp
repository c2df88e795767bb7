// Johannsen and Carter 1998, "Clustered Backface Culling", over the mesh trees. geometry/facing.h has the test, and
// scene/clustering.cpp the cost model that forms the clusters.
#include "culling/backface_clusters.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "culling/backface_margin.h"

namespace sightline {
namespace {

using NodeFaces = BackfaceClustersFilter::NodeFaces;

NodeFaces facesOf(const Hierarchy& hierarchy, uint32_t index) {
    const Scene& scene = hierarchy.scene;
    const Node& node = hierarchy.meshes.nodes[index];
    NodeFaces faces;
    if (node.triangles > kMostFacingTriangles) return {.leastInradius = 0, .anyOneSided = true, .anyTwoSided = true};

    // The origin is whichever of the box's centre and corners makes the least offset largest.
    std::array<Facing, 9> candidates;
    for (int i = 0; i < 9; ++i) candidates[i].origin = i < 8 ? node.box.corner(i) : node.box.centre();
    forEachCluster(hierarchy.meshes, index, [&](uint32_t clusterIndex) {
        const Cluster& cluster = scene.clusters[clusterIndex];
        (scene.surfaces[cluster.surface].twoSided ? faces.anyTwoSided : faces.anyOneSided) = true;
        for (uint32_t i = 0; i < cluster.triangleCount; ++i) {
            const auto [a, b, c] = scene.corners(cluster.firstTriangle + i);
            const FacePlane plane(a, b, c);
            if (plane.collapsed) continue;
            faces.leastInradius = std::min(faces.leastInradius, plane.inradius);
            for (Facing& candidate : candidates) candidate.add(plane.normal, a);
        }
    });
    faces.facing = std::ranges::max(candidates, {}, &Facing::minOffset);
    return faces;
}

}  // namespace

BackfaceClustersFilter::BackfaceClustersFilter(const Hierarchy& hierarchy)
    : BackfaceFilter(hierarchy.scene), nodes_(hierarchy.meshes.nodes.size()) {
    tbb::parallel_for(size_t{0}, nodes_.size(),
                      [&](size_t i) { nodes_[i] = facesOf(hierarchy, static_cast<uint32_t>(i)); });
}

void BackfaceClustersFilter::test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                                  Counts& /*counts*/) const {
    if (space.inWorld()) return;
    const bool forced = allOneSided();
    for (size_t i = 0; i < visits.size(); ++i) {
        const NodeFaces& faces = nodes_[visits[i].node];
        if (!forced && !faces.anyOneSided) {
            verdicts[i] = Verdict::KeepAll;
        } else if (faces.leastInradius > 0 && (forced || !faces.anyTwoSided)) {
            const float inFront = faces.facing.mostInFront(space.eye);
            if (inFront < 0) {
                const Aabb& box = space.nodes[visits[i].node].box;
                if (-inFront > backfaceMargin(view(), space, box, faces.leastInradius)) verdicts[i] = Verdict::Remove;
            } else if (faces.facing.leastInFront(space.eye) > 0) {
                verdicts[i] = Verdict::KeepAll;
            }
        }
    }
}

}  // namespace sightline
