// The one layout that every tree is flattened to.
#pragma once

#include <span>

#include "geometry/aabb.h"

namespace sightline {

struct Node {
    Aabb box;                 ///< Holds everything below the node.
    uint32_t first = 0;       ///< The first child; in a leaf, its cluster (in a chunk) or its item (in the top tree).
    uint32_t childCount = 0;  ///< Children are adjacent, and come after their parent.
    uint32_t triangles = 0;   ///< Below the node, with instances expanded.
    uint32_t clusters = 0;

    bool leaf() const { return childCount == 0; }
};

/// Calls `visit(cluster)` for each cluster below a node of a chunk.
template <typename Visitor>
void forEachCluster(std::span<const Node> nodes, uint32_t node, const Visitor& visit) {
    const Node& here = nodes[node];
    if (here.leaf()) visit(here.first);
    for (uint32_t child = 0; child < here.childCount; ++child) forEachCluster(nodes, here.first + child, visit);
}

}  // namespace sightline
