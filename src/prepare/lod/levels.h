// A scene with its levels of detail. The levels are more clusters after the scene's own and more nodes after its mesh
// trees, so every technique culls, rasterises and draws them as it does anything else.
//
// A mesh of up to kPartTriangles has one chain of levels. A larger one has a chain for each part of that size, and
// one for each node above those. No level moves a vertex that its node shares with the rest of the mesh, so any choice
// of levels fits together without cracks.
#pragma once

#include <vector>

#include "prepare/side_tables.h"
#include "spatial/tree.h"

namespace sightline {

inline constexpr uint32_t kPartTriangles = 4096;

/// A node takes over from its children at this many times their last error, which leaves them room to get there.
inline constexpr float kHandOver = 1.4f;

struct Level {
    float error = 0;              ///< How far it strays from the full mesh, in the mesh's units.
    uint32_t node = 0;            ///< The root of its clusters.
    uint32_t movingNode = kNone;  ///< The same with boxes that hold its vertices all the way to the next level.
    uint32_t triangles = 0;
    uint8_t number = 0;  ///< 0 for the mesh's own clusters; it counts on from a node's children to the node.
};

/// The levels that may stand for one node of a mesh tree, finest first. A part's first level is the part itself. That
/// of a node above is its children's last levels together; it has no levels if nothing more can be taken away.
struct Chain {
    uint32_t node = 0;
    uint32_t descendants = 0;  ///< How many of the chains after it are below it. 0 for a part.
    uint32_t firstLevel = 0;
    uint32_t levelCount = 0;
};

/// How vertices get from one level to the next.
enum class Motion : uint8_t { None, Slide, Collapse };

/// Where a vertex goes, and how it looks there.
struct Morph {
    vec3 position{0};
    float start = -1;  ///< The share of the change at which it collapses. Negative if it slides instead.
    VertexLook look;
};

struct LevelledScene {
    Scene scene;  ///< Its meshes, instances and totals are those of the full scene.
    MeshTrees trees;
    std::vector<Level> levels;
    std::vector<Chain> chains;          ///< Mesh after mesh, each in depth-first order.
    std::vector<uint32_t> chainOfNode;  ///< For the nodes of the full scene; kNone inside a part.
    std::vector<Morph> morphs;          ///< One for each vertex, or none with Motion::None.

    std::span<const Level> levelsOf(const Chain& chain) const {
        return std::span(levels).subspan(chain.firstLevel, chain.levelCount);
    }
};

/// Returns at once. The levels are read from the cache if they are there, and else made and stored.
/// The scene and the trees must outlive the side tables.
Pending<LevelledScene> requestLevels(const Scene& scene, const MeshTrees& trees, Motion motion, SideTables& tables);

}  // namespace sightline
