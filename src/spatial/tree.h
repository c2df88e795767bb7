// The one layout that every tree is flattened to, and the two levels made of it.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "scene/scene.h"

namespace sightline {

struct Volumes;

struct Node {
    Aabb box;                 ///< Holds everything below the node.
    uint32_t first = 0;       ///< The first child; in a leaf, its cluster (mesh trees) or its item (top tree).
    uint32_t childCount = 0;  ///< Children are adjacent, and come after their parent.
    uint32_t triangles = 0;   ///< Below the node, with instances expanded.
    uint32_t clusters = 0;

    bool leaf() const { return childCount == 0; }
};

/// A BVH over the clusters of each mesh, in the mesh's space and shared by its instances.
struct MeshTrees {
    std::vector<Node> nodes;
    std::vector<uint32_t> roots;  ///< One a mesh.
};

/// What a leaf of the top tree stands for: an instance's whole mesh tree or, of a large mesh, a part of it.
struct Item {
    uint32_t instance = 0;
    uint32_t meshNode = 0;
};

struct TreeStatistics {
    size_t nodes = 0;
    size_t leaves = 0;
    int depth = 0;  ///< Steps from the root to the deepest leaf.
    size_t duplicates = 0;
    size_t bytes = 0;    ///< Of the nodes, the items and the volumes.
    double buildMs = 0;  ///< With the volumes.
};

/// The tree over the instances, in the world. Node 0 is the root, and is never a leaf. An item that stays in an inner
/// cell is a leaf beside that cell's children. Where several leaves stand for one item, each has the part of its box
/// that lies in the leaf's cell, and all of its triangles and clusters.
struct TopTree {
    std::vector<Node> nodes;
    std::vector<Item> items;
    size_t duplicates = 0;  ///< How many leaves stand for an item that another leaf stands for too.

    /// For the nodes of both levels (spatial/volumes.h); null where their boxes are their volumes.
    std::shared_ptr<const Volumes> volumes;
    TreeStatistics statistics;
};

/// A scene with both its levels.
struct Hierarchy {
    const Scene& scene;
    const MeshTrees& meshes;
    const TopTree& top;
};

/// Calls `visit(cluster)` for each cluster below a node of the mesh trees.
template <typename Visitor>
void forEachCluster(const MeshTrees& trees, uint32_t node, const Visitor& visit) {
    const Node& here = trees.nodes[node];
    if (here.leaf()) visit(here.first);
    for (uint32_t child = 0; child < here.childCount; ++child) forEachCluster(trees, here.first + child, visit);
}

/// Calls `visit(item)` for each leaf below a node of the top tree, and so more than once for a duplicated item.
template <typename Visitor>
void forEachItem(const TopTree& tree, uint32_t node, const Visitor& visit) {
    const Node& here = tree.nodes[node];
    if (here.leaf() && !tree.items.empty()) visit(tree.items[here.first]);
    for (uint32_t child = 0; child < here.childCount; ++child) forEachItem(tree, here.first + child, visit);
}

}  // namespace sightline
