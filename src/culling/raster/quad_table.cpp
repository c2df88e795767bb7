#include "culling/raster/quad_table.h"

#include <tbb/parallel_for.h>

#include "base/large_arrays.h"
#include "culling/raster/pairing.h"

namespace sightline {
namespace {

/// The number of a cluster's groups is known only once it is paired, so each task has a store of its own.
constexpr size_t kClustersPerStore = 4096;

QuadGroup groupOf(std::span<const Quad> quads) {
    QuadGroup group{};
    for (uint32_t i = 0; i < QuadGroup::kQuads; ++i) {
        const Quad& quad = quads[std::min<size_t>(i, quads.size() - 1)];
        for (int corner = 0; corner < 4; ++corner) {
            for (int axis = 0; axis < 3; ++axis) group.coordinates[corner * 3 + axis][i] = quad.corners[corner][axis];
        }
        group.places[i] = quad.places;
        if (i < quads.size()) group.used |= 1U << i;
        if (quad.places[0] != quad.places[1]) group.paired |= 1U << i;
    }
    return group;
}

void layOut(const Scene& scene, std::span<const Cluster> clusters, std::vector<QuadGroup>& store,
            std::span<std::span<const QuadGroup>> spans) {
    // Room for the case that nothing pairs. What is not written takes no memory.
    size_t most = 0;
    for (const Cluster& cluster : clusters) most += (cluster.triangleCount + QuadGroup::kQuads - 1) / QuadGroup::kQuads;
    makeRoom(store, most);

    std::array<std::array<vec3, 3>, kMaxClusterTriangles> triangles{};
    std::vector<Quad> quads;
    for (size_t index = 0; index < clusters.size(); ++index) {
        const Cluster& cluster = clusters[index];
        for (uint32_t i = 0; i < cluster.triangleCount; ++i) triangles[i] = scene.corners(cluster.firstTriangle + i);
        quads.clear();
        pairTriangles(std::span(triangles).first(cluster.triangleCount), quads);
        const size_t start = store.size();
        for (size_t first = 0; first < quads.size(); first += QuadGroup::kQuads) {
            store.push_back(groupOf(std::span(quads).subspan(first)));
        }
        spans[index] = std::span(store).subspan(start);
    }
}

}  // namespace

QuadTable::QuadTable(const Scene& scene)
    : stores_((scene.clusters.size() + kClustersPerStore - 1) / kClustersPerStore), clusters_(scene.clusters.size()) {
    tbb::parallel_for(size_t{0}, stores_.size(), [&](size_t index) {
        const size_t first = index * kClustersPerStore;
        const size_t count = std::min(kClustersPerStore, scene.clusters.size() - first);
        layOut(scene, std::span(scene.clusters).subspan(first, count), stores_[index],
               std::span(clusters_).subspan(first, count));
    });
}

}  // namespace sightline
