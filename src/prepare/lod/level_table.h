// The levels of a scene as they are made and cached: clusters, with no trees over them yet.
#pragma once

#include <optional>
#include <string>

#include "prepare/lod/levels.h"

namespace sightline {

/// Raised whenever the format changes, or the same scene would give other levels.
inline constexpr uint32_t kLevelsVersion = 1;

struct LevelTable {
    struct Entry {
        uint32_t chain = 0;
        float error = 0;
        uint32_t clusterCount = 0;
    };

    std::vector<Entry> entries;     ///< By chain, finest first. A part's own clusters have none.
    std::vector<Cluster> clusters;  ///< Entry after entry. They index the arrays below.
    std::vector<uint32_t> indices;
    std::vector<vec3> positions;
    std::vector<VertexLook> looks;
};

/// Appends clusters with their triangles and vertices. Both sides are a Scene or a LevelTable.
template <typename From, typename To>
void appendClusters(const From& from, To& to) {
    const auto firstVertex = static_cast<uint32_t>(to.positions.size());
    const auto firstTriangle = static_cast<uint32_t>(to.indices.size() / 3);
    for (Cluster cluster : from.clusters) {
        cluster.firstVertex += firstVertex;
        cluster.firstTriangle += firstTriangle;
        to.clusters.push_back(cluster);
    }
    for (const uint32_t index : from.indices) to.indices.push_back(index + firstVertex);
    to.positions.insert(to.positions.end(), from.positions.begin(), from.positions.end());
    to.looks.insert(to.looks.end(), from.looks.begin(), from.looks.end());
}

/// The chains that these trees have, still without levels.
std::vector<Chain> listChains(const MeshTrees& trees);

/// Simplifies on all cores.
LevelTable makeLevels(const Scene& scene, const MeshTrees& trees, Progress& progress);

std::string encodeLevels(const LevelTable& table);

/// Nothing unless every index in the payload is in range and every number is usable.
std::optional<LevelTable> decodeLevels(std::string_view payload, const Scene& scene, const MeshTrees& trees);

}  // namespace sightline
