#include "techniques/occlusion/raster/quad_table.h"

#include "base/large_arrays.h"
#include "techniques/occlusion/raster/pairing.h"

namespace sightline {
namespace {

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

}  // namespace

QuadTable::QuadTable(const Chunk& chunk) {
    // Room for the case that nothing pairs. What is not written takes no memory.
    size_t most = 0;
    for (const Cluster& cluster : chunk.clusters)
        most += (cluster.triangleCount + QuadGroup::kQuads - 1) / QuadGroup::kQuads;
    makeRoom(groups_, most);

    std::array<std::array<vec3, 3>, kMaxClusterTriangles> triangles{};
    std::vector<Quad> quads;
    starts_.reserve(chunk.clusters.size() + 1);
    starts_.push_back(0);
    for (const Cluster& cluster : chunk.clusters) {
        for (uint32_t i = 0; i < cluster.triangleCount; ++i) triangles[i] = chunk.corners(cluster.firstTriangle + i);
        quads.clear();
        pairTriangles(std::span(triangles).first(cluster.triangleCount), quads);
        for (size_t first = 0; first < quads.size(); first += QuadGroup::kQuads)
            groups_.push_back(groupOf(std::span(quads).subspan(first)));
        starts_.push_back(static_cast<uint32_t>(groups_.size()));
    }
}

}  // namespace sightline
