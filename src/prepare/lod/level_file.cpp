// The payload of a cached LevelTable, and the checks on reading it.
#include <algorithm>
#include <cmath>

#include "base/archive.h"
#include "prepare/lod/level_table.h"

namespace sightline {
namespace {

/// Whether the clusters share out the triangles and vertices in order, and each keeps to its own.
bool levelClustersAreSound(const LevelTable& table, const Scene& scene) {
    size_t triangles = 0;
    size_t vertices = 0;
    for (const Cluster& cluster : table.clusters) {
        if (cluster.firstTriangle != triangles || cluster.firstVertex != vertices) return false;
        triangles += cluster.triangleCount;
        vertices += cluster.vertexCount;
        if (cluster.triangleCount == 0 || cluster.triangleCount > kMaxClusterTriangles ||
            cluster.surface >= scene.surfaces.size() || 3 * triangles > table.indices.size() ||
            vertices > table.positions.size()) {
            return false;
        }
        for (size_t i = size_t{3} * cluster.firstTriangle; i < 3 * triangles; ++i) {
            const uint32_t index = table.indices[i];
            if (index < cluster.firstVertex || index >= vertices) return false;
            if (!cluster.box.contains(table.positions[index])) return false;
        }
    }
    return 3 * triangles == table.indices.size() && vertices == table.positions.size() &&
           vertices == table.looks.size();
}

/// Whether the entries share out the clusters, and each is a simpler thing in the place of its node.
bool levelEntriesAreSound(const LevelTable& table, const MeshTrees& trees) {
    const std::vector<Chain> chains = listChains(trees);
    std::span<const Cluster> rest = table.clusters;
    LevelTable::Entry last;
    for (const LevelTable::Entry& entry : table.entries) {
        const float leastError = entry.chain == last.chain ? last.error : 0;
        if (entry.chain < last.chain || entry.chain >= chains.size() || !std::isfinite(entry.error) ||
            entry.error <= leastError || entry.clusterCount == 0 || entry.clusterCount > rest.size()) {
            return false;
        }
        const Node& node = trees.nodes[chains[entry.chain].node];
        size_t triangles = 0;
        for (const Cluster& cluster : rest.first(entry.clusterCount)) {
            if (!node.box.contains(cluster.box)) return false;
            triangles += cluster.triangleCount;
        }
        if (triangles > node.triangles) return false;
        rest = rest.subspan(entry.clusterCount);
        last = entry;
    }
    return rest.empty();
}

}  // namespace

void transfer(Archive& archive, LevelTable& table) {
    archive.fields(table.entries, table.clusters, table.indices, table.positions, table.looks);
}

std::string encodeLevels(const LevelTable& table) {
    return toBytes(table);
}

std::optional<LevelTable> decodeLevels(std::string_view payload, const Scene& scene, const MeshTrees& trees) {
    LevelTable table;
    if (!fromBytes(payload, table) || !levelClustersAreSound(table, scene) || !levelEntriesAreSound(table, trees))
        return std::nullopt;
    return table;
}

}  // namespace sightline
