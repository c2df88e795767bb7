#pragma once

#include <compare>

#include "spatial/tree.h"

namespace sightline {

enum class TreeKind : uint8_t { Octree, Bvh, Kd, Bsp, Quadtree, Grid, Flat };

/// Where an item goes that crosses one of a cell's planes. The BVH and the flat list have no planes.
enum class Straddle : uint8_t {
    Loose,   ///< To the side of its centre, unless it is over half the cell's size: then it stays in the parent.
    Parent,  ///< It stays in the parent.
    Both,    ///< It is listed on both sides.
    Split,   ///< It is divided, down to single clusters; one that still crosses goes as with Loose.
};

enum class BspPlanes : uint8_t { Axes, Polygons };
enum class VolumeKind : uint8_t { Aabb, Sphere, Obb, Kdop, Hull };

struct TreeOptions {
    TreeKind kind = TreeKind::Octree;
    uint32_t leafTriangles = 4096;  ///< A cell with no more than this is not split.
    int maxDepth = 32;
    float minCell = 0;  ///< Nor is a cell whose longest side is under this.
    Straddle straddle = Straddle::Loose;
    BspPlanes bspPlanes = BspPlanes::Axes;
    VolumeKind volume = VolumeKind::Aabb;
    bool wholeMeshes = false;  ///< Even a large mesh that is used once enters as one item.

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 in the generated comparison for a pointer.
    auto operator<=>(const TreeOptions&) const = default;
};

/// Builds on all cores.
MeshTrees buildMeshTrees(const Scene& scene);
TopTree buildTopTree(const Scene& scene, const MeshTrees& meshes, const TreeOptions& options = {});

}  // namespace sightline
