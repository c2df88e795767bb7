// What became of each part of the scene in one frame. A frame lists only its draws and the nodes that filters removed;
// whatever is in neither list was hidden by the occlusion technique.
#pragma once

#include <optional>
#include <vector>

#include "culling/frame.h"
#include "spatial/world.h"

namespace sightline {

struct CullResult {
    std::optional<Stage> culledBy;  ///< Empty if anything in the node was drawn.
    bool mixed = true;              ///< Its parts fared differently, and `culledBy` speaks for only some of them.
    Stage rest = Stage::Occlusion;  ///< What culled those of its parts that the frame does not mention.
};

/// Whether a draw shows a simpler version of its instance, and not a part of the instance's own chunk.
inline bool drawsSubstitute(const World& world, const Draw& draw) {
    return draw.chunk != world.instance(draw.instance).chunk;
}

class CullResults {
public:
    /// The frame needs Frame::logRemovals. It and the hierarchy must stay as they are while questions are asked.
    void update(const Hierarchy& hierarchy, const Frame& frame);

    /// What became of a node of an instance, or with kNone of the top tree, given that of its parent. The parent of an
    /// item's chunk node is the item's leaf, and that of the root is CullResult().
    CullResult of(uint32_t instance, uint32_t node, const CullResult& parent) const;

    /// The drawn triangles of a cluster of the instance's own chunk.
    TriangleMask drawnOf(uint32_t instance, uint32_t cluster) const;

    /// What culled the other triangles of clusters that were drawn in part. A frame does not list single triangles, so
    /// where several stages trim, this is the one that trimmed most.
    Stage trimmer() const { return trimmer_; }

    /// The stage that culled a triangle of the instance's own chunk, if any did.
    std::optional<Stage> ofTriangle(uint32_t instance, uint32_t triangle) const;

    Hierarchy hierarchy() const { return {world_->scene(), *world_, *top_}; }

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

    /// The way up a chunk's BVH.
    struct Links {
        std::vector<uint32_t> parents;  ///< Of each node.
        std::vector<uint32_t> leaves;   ///< Of each cluster.
    };

    static void link(const Chunk& chunk, Links& links);
    const Links& links(uint32_t instance) const { return links_[world_->instance(instance).chunk]; }
    Slot& markUpwards(uint32_t instance, uint32_t node, const Mark& mark);
    void markTopTree();
    void findTrimmer();
    Slot& obtain(uint32_t instance, uint32_t node);
    size_t placeOf(uint32_t instance, uint32_t node) const;
    Mark markOf(uint32_t instance, uint32_t node) const;
    std::optional<CullResult> search(uint32_t topNode, const CullResult& parent, uint32_t instance,
                                     uint32_t cluster) const;
    std::optional<CullResult> descendTo(uint32_t node, const Item& item, const CullResult& ofLeaf) const;

    const World* world_ = nullptr;
    const TopTree* top_ = nullptr;
    const Frame* frame_ = nullptr;
    Stage trimmer_ = Stage::Occlusion;

    std::vector<Links> links_;  ///< For each chunk that is placed.
    std::vector<Presence> presence_;
    std::vector<Mark> topMarks_;

    /// A hash table of the marked nodes of instances: an array for all of them would be as large as the expanded scene.
    std::vector<Slot> slots_;
    size_t usedSlots_ = 0;
};

}  // namespace sightline
