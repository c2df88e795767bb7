#include "techniques/occlusion/gpu/parts.h"

namespace sightline {
namespace {

/// Calls `visit` for the highest nodes with no more than so many clusters.
void forEachSubtree(const Chunk& chunk, uint32_t index, uint32_t mostClusters, const auto& visit) {
    const Node& node = chunk.nodes[index];
    if (node.leaf() || (mostClusters > 1 && node.clusters <= mostClusters)) return visit(index);
    for (uint32_t child = 0; child < node.childCount; ++child)
        forEachSubtree(chunk, node.first + child, mostClusters, visit);
}

}  // namespace

ChunkParts::ChunkParts(const Scene& scene, const Chunk& chunk) {
    forEachSubtree(chunk, 0, kMostPartClusters, [&](uint32_t node) {
        Part& part = parts.emplace_back(Part{node, static_cast<uint32_t>(leaves.size()), chunk.nodes[node].clusters});
        forEachSubtree(chunk, node, 1, [&](uint32_t leaf) {
            const Surface& surface = scene.surfaces[chunk.clusters[chunk.nodes[leaf].first].surface];
            part.anyBlended = part.anyBlended || surface.alphaMode == AlphaMode::Blend;
            leaves.push_back(leaf);
        });
    });
}

}  // namespace sightline
