// A chunk as `gpu` sees it: its BVH cut into parts of a few clusters, with no levels between.
#pragma once

#include <vector>

#include "scene/scene.h"

namespace sightline {

/// A work group tests one part, and a word has a bit for each of its clusters.
inline constexpr uint32_t kMostPartClusters = 32;

struct ChunkParts {
    struct Part {
        uint32_t node = 0;  ///< In the chunk's BVH.
        uint32_t firstLeaf = 0;
        uint32_t leafCount = 0;
        bool anyBlended = false;
    };

    ChunkParts() = default;
    ChunkParts(const Scene& scene, const Chunk& chunk);

    std::vector<Part> parts;
    std::vector<uint32_t> leaves;  ///< The BVH's nodes of the clusters, part by part.
};

}  // namespace sightline
