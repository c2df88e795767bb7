// What became of each part of the scene in one frame. A frame lists only its draws and the nodes that filters removed;
// whatever is in neither list was hidden by the occlusion technique.
#pragma once

#include <optional>
#include <vector>

#include "culling/frame.h"
#include "spatial/tree.h"

namespace sightline {

struct Fate {
    std::optional<Stage> culledBy;  ///< Empty if anything in the node was drawn.
    bool mixed = true;              ///< Its parts fared differently, and `culledBy` speaks for only some of them.
    Stage rest = Stage::Occlusion;  ///< What culled those of its parts that the frame does not mention.
};

/// Whether a draw shows a simpler version of its instance, and not a part of the instance's own mesh.
bool drawsSubstitute(const Scene& scene, const Draw& draw);

class Fates {
public:
    /// The frame needs Frame::logRemovals. It and the hierarchy must stay as they are while questions are asked.
    void update(const Hierarchy& hierarchy, const Frame& frame);

    /// The fate of a node of an instance, or with kNone of the top tree, given that of its parent. The parent of an
    /// item's mesh node is the item's leaf, and that of the root is Fate().
    Fate of(uint32_t instance, uint32_t node, const Fate& parent) const;

    /// The drawn triangles of a cluster of the instance's own mesh.
    TriangleMask drawnOf(uint32_t instance, uint32_t cluster) const;

    /// What culled the other triangles of clusters that were drawn in part. A frame does not list single triangles, so
    /// where several stages trim, this is the one that trimmed most.
    Stage trimmer() const { return trimmer_; }

    /// The stage that culled a triangle of the instance's own mesh, if any did.
    std::optional<Stage> ofTriangle(uint32_t instance, uint32_t triangle) const;

    Hierarchy hierarchy() const { return {*scene_, *meshes_, *top_}; }

private:
    /// What the frame says of a node and all below it.
    struct Mark {
        std::optional<Stage> removal;  ///< Of this node or, failing that, of one below.
        bool removedHere = false;
        bool drawn = false;

        bool any() const { return drawn || removal; }
        void inherit(const Mark& child) {
            drawn = drawn || child.drawn;
            if (!removal) removal = child.removal;
        }
    };

    struct Slot {
        uint32_t instance = kNone;
        uint32_t node = 0;
        uint32_t draw = kNone;
        Mark mark;
    };

    enum class Presence : uint8_t { None, Marked, Substituted };

    void linkMeshNodes();
    Slot& markUpwards(uint32_t instance, uint32_t node, const Mark& mark);
    void markTopTree();
    void findTrimmer();
    Slot& obtain(uint32_t instance, uint32_t node);
    size_t placeOf(uint32_t instance, uint32_t node) const;
    Mark markOf(uint32_t instance, uint32_t node) const;
    std::optional<Fate> search(uint32_t topNode, const Fate& parent, uint32_t instance, uint32_t cluster) const;
    std::optional<Fate> descendTo(uint32_t node, const Item& item, const Fate& ofLeaf) const;

    const Scene* scene_ = nullptr;
    const MeshTrees* meshes_ = nullptr;
    const TopTree* top_ = nullptr;
    const Frame* frame_ = nullptr;
    Stage trimmer_ = Stage::Occlusion;

    std::vector<uint32_t> parents_;  ///< Of each mesh node.
    std::vector<uint32_t> leaves_;   ///< Of each cluster.
    std::vector<Presence> presence_;
    std::vector<Mark> topMarks_;

    /// A hash table of the marked nodes of instances: an array for all of them would be as large as the expanded scene.
    std::vector<Slot> slots_;
    size_t usedSlots_ = 0;
};

}  // namespace sightline
