#pragma once

#include <compare>

#include "spatial/tree.h"

namespace sightline {

enum class TreeKind : uint8_t { Octree, Bvh, Flat };

struct TreeOptions {
    TreeKind kind = TreeKind::Octree;
    uint32_t leafTriangles = 4096;  ///< A cell with no more than this is not split.
    int maxDepth = 32;
    float minCell = 0;  ///< Nor is a cell whose longest side is under this.

    auto operator<=>(const TreeOptions&) const = default;
};

/// Builds on all cores.
MeshTrees buildMeshTrees(const Scene& scene);
TopTree buildTopTree(const Scene& scene, const MeshTrees& meshes, const TreeOptions& options = {});

}  // namespace sightline
