#include "culling/raster/corner_table.h"

#include <tbb/parallel_for.h>
#include "base/large_arrays.h"

namespace sightline {
namespace {

uint32_t groupsOf(const Cluster& cluster) {
    return (cluster.triangleCount + CornerTable::kGroupTriangles - 1) / CornerTable::kGroupTriangles;
}

}  // namespace

CornerTable::CornerTable(const Scene& scene) {
    uint32_t total = 0;
    firstGroup.reserve(scene.clusters.size());
    for (const Cluster& cluster : scene.clusters) {
        firstGroup.push_back(total);
        total += groupsOf(cluster);
    }
    makeRoom(groups, total + 1);
    groups.resize(total + 1);

    tbb::parallel_for(size_t{0}, scene.clusters.size(), [&](size_t index) {
        const Cluster& cluster = scene.clusters[index];
        for (uint32_t i = 0; i < groupsOf(cluster) * kGroupTriangles; ++i) {
            const std::array<vec3, 3> corners =
                scene.corners(cluster.firstTriangle + std::min(i, cluster.triangleCount - 1));
            Group& group = groups[firstGroup[index] + i / kGroupTriangles];
            for (int k = 0; k < 9; ++k) group.coordinates[k][i % kGroupTriangles] = corners[k / 3][k % 3];
        }
    });
}

}  // namespace sightline
