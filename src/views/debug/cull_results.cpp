#include "views/debug/cull_results.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace sightline {

void CullResults::update(const Hierarchy& hierarchy, const Frame& frame) {
    world_ = &hierarchy.world;
    top_ = &hierarchy.top;
    frame_ = &frame;
    presence_.assign(world_->instanceSlots(), Presence::None);
    topMarks_.assign(top_->nodes.size(), {});
    slots_.assign(std::bit_ceil(4 * (frame.draws.size() + frame.removals.size() + 1)), {});
    usedSlots_ = 0;
    links_.resize(world_->chunkSlots());
    for (uint32_t chunk = 0; chunk < links_.size(); ++chunk) {
        if (world_->usesOf(chunk) > 0) link(world_->chunk(chunk), links_[chunk]);
    }

    for (const Removal& removal : frame.removals) {
        if (removal.instance != kNone && world_->holdsLevels(removal.chunk)) continue;
        Mark& mark = removal.instance == kNone
                         ? topMarks_[removal.node]
                         : markUpwards(removal.instance, removal.node, {.removal = removal.stage}).mark;
        mark.removal = removal.stage;
        mark.removedHere = true;
    }
    for (uint32_t i = 0; i < frame.draws.size(); ++i) {
        const Draw& draw = frame.draws[i];
        if (drawsSubstitute(*world_, draw)) {
            presence_[draw.instance] = Presence::Substituted;
        } else {
            markUpwards(draw.instance, links(draw.instance).leaves[draw.cluster], {.drawn = true}).draw = i;
        }
    }
    markTopTree();
    findTrimmer();
}

CullResult CullResults::of(uint32_t instance, uint32_t node, const CullResult& parent) const {
    if (!parent.mixed) return parent;
    const Mark mark = instance == kNone ? topMarks_[node] : markOf(instance, node);
    const bool substituted = instance != kNone && presence_[instance] == Presence::Substituted;
    if (!mark.any()) return {substituted ? Stage::Lod : parent.rest, false};
    if (!mark.drawn) return {mark.removal, !mark.removedHere};

    // A removed node can hold something drawn only if the top tree lists that elsewhere too.
    if (mark.removedHere && mark.removal) return {std::nullopt, true, *mark.removal};
    return {std::nullopt, true, instance == kNone ? parent.rest : Stage::Occlusion};
}

TriangleMask CullResults::drawnOf(uint32_t instance, uint32_t cluster) const {
    const uint32_t draw = slots_[placeOf(instance, links(instance).leaves[cluster])].draw;
    return draw != kNone ? frame_->draws[draw].triangles : TriangleMask();
}

std::optional<Stage> CullResults::ofTriangle(uint32_t instance, uint32_t triangle) const {
    const uint32_t cluster = world_->chunkOf(instance).clusterOf(triangle);
    const TriangleMask drawn = drawnOf(instance, cluster);
    if (drawn.has(triangle - world_->chunkOf(instance).clusters[cluster].firstTriangle)) return std::nullopt;
    if (drawn.any()) return trimmer_;
    const std::optional<CullResult> result = search(0, {}, instance, cluster);
    return result ? result->culledBy : Stage::Occlusion;
}

void CullResults::link(const Chunk& chunk, Links& links) {
    links.parents.assign(chunk.nodes.size(), kNone);
    links.leaves.resize(chunk.clusters.size());
    for (uint32_t index = 0; index < chunk.nodes.size(); ++index) {
        const Node& node = chunk.nodes[index];
        if (node.leaf()) links.leaves[node.first] = index;
        for (uint32_t child = 0; child < node.childCount; ++child) links.parents[node.first + child] = index;
    }
}

/// Returns the slot of the node itself.
CullResults::Slot& CullResults::markUpwards(uint32_t instance, uint32_t node, const Mark& mark) {
    presence_[instance] = std::max(presence_[instance], Presence::Marked);
    for (uint32_t above = node; above != kNone; above = links(instance).parents[above]) {
        Mark& known = obtain(instance, above).mark;
        if (mark.drawn ? known.drawn : known.any()) break;
        known.inherit(mark);
    }
    return obtain(instance, node);
}

/// Children come after their parents, so one pass from the end carries every mark to the root.
void CullResults::markTopTree() {
    if (top_->items.empty()) return;
    for (size_t index = top_->nodes.size(); index-- > 0;) {
        const Node& node = top_->nodes[index];
        Mark& mark = topMarks_[index];
        for (uint32_t child = 0; child < node.childCount; ++child) mark.inherit(topMarks_[node.first + child]);
        if (!node.leaf()) continue;
        const Item& item = top_->items[node.first];
        mark.inherit(markOf(item.instance, item.chunkNode));
        mark.drawn = mark.drawn || presence_[item.instance] == Presence::Substituted;
    }
}

/// What a filter culled beyond the nodes that it removed, it trimmed; the rest of the trimming was occlusion's.
void CullResults::findTrimmer() {
    PerStage<int64_t> trimmed;
    for (const Stage stage : kStages) {
        if (stage < Stage::Lod) trimmed[stage] = static_cast<int64_t>(frame_->counts.trianglesCulled[stage]);
    }
    for (const Removal& removal : frame_->removals)
        trimmed[removal.stage] -=
            (removal.instance == kNone ? top_->nodes : world_->chunk(removal.chunk).nodes)[removal.node].triangles;
    for (const Draw& draw : frame_->draws)
        trimmed[Stage::Occlusion] += world_->clusterOf(draw).triangleCount - draw.triangles.count();
    for (const Stage stage : kStages) {
        if (stage < Stage::Lod) trimmed[Stage::Occlusion] -= std::max<int64_t>(trimmed[stage], 0);
    }
    trimmer_ = std::ranges::max(kStages, {}, [&](Stage stage) { return trimmed[stage]; });
}

CullResults::Slot& CullResults::obtain(uint32_t instance, uint32_t node) {
    if (2 * usedSlots_ >= slots_.size()) {
        for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
            if (slot.instance != kNone) slots_[placeOf(slot.instance, slot.node)] = slot;
        }
    }
    Slot& slot = slots_[placeOf(instance, node)];
    if (slot.instance == kNone) {
        slot.instance = instance;
        slot.node = node;
        ++usedSlots_;
    }
    return slot;
}

/// The slot that holds the node, or else the empty one that would.
size_t CullResults::placeOf(uint32_t instance, uint32_t node) const {
    constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    size_t place = ((instance * kGoldenRatio + node) * kGoldenRatio) >> 32;
    for (;; ++place) {
        place &= slots_.size() - 1;
        const Slot& slot = slots_[place];
        if (slot.instance == kNone || (slot.instance == instance && slot.node == node)) return place;
    }
}

CullResults::Mark CullResults::markOf(uint32_t instance, uint32_t node) const {
    return presence_[instance] == Presence::None ? Mark() : slots_[placeOf(instance, node)].mark;
}

/// Looks below a node of the top tree for the item that holds the cluster.
std::optional<CullResult> CullResults::search(uint32_t topNode, const CullResult& parent, uint32_t instance,
                                              uint32_t cluster) const {
    const Node& node = top_->nodes[topNode];
    const CullResult result = of(kNone, topNode, parent);
    if (node.leaf()) {
        const Item& item = top_->items[node.first];
        return item.instance == instance ? descendTo(links(instance).leaves[cluster], item, result) : std::nullopt;
    }
    const Aabb box = transformed(world_->chunkOf(instance).clusters[cluster].box, world_->instance(instance).transform);
    for (uint32_t child = node.first; child < node.first + node.childCount; ++child) {
        if (!top_->nodes[child].box.overlaps(box)) continue;
        if (const std::optional<CullResult> found = search(child, result, instance, cluster)) return found;
    }
    return std::nullopt;
}

/// The result of a chunk's node, if it is in the item.
std::optional<CullResult> CullResults::descendTo(uint32_t node, const Item& item, const CullResult& ofLeaf) const {
    if (node == kNone) return std::nullopt;
    const std::optional<CullResult> above =
        node == item.chunkNode ? ofLeaf : descendTo(links(item.instance).parents[node], item, ofLeaf);
    return above ? std::optional(of(item.instance, node, *above)) : std::nullopt;
}

}  // namespace sightline
