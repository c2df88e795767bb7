#include "culling/traversal.h"

#include <algorithm>
#include <utility>

#include "base/stopwatch.h"
#include "culling/lod.h"

namespace sightline {
namespace {

/// Reading the clock costs as much as a filter's call, so only one call in this many is timed. It is prime, so that it
/// does not fall into step with the number of filters.
constexpr uint32_t kTimingStride = 31;

/// Up to this many clusters that need no more tests go out in their stored order, in which they join into one draw.
constexpr uint32_t kUnsortedClusters = 64;

}  // namespace

Traversal::Traversal(const Hierarchy& hierarchy)
    : hierarchy_(hierarchy),
      slots_(hierarchy.scene.instances.size()),
      itemFrames_(hierarchy.top.duplicates > 0 ? hierarchy.top.items.size() : 0) {}

void Traversal::begin(const View& view, std::span<const ActiveFilter> filters, Frame& frame) {
    view_ = &view;
    filters_ = filters;
    frame_ = &frame;
    allSettled_ = static_cast<uint8_t>((1U << filters.size()) - 1);
    anyTrims_ = std::ranges::any_of(filters, [](const ActiveFilter& active) { return active.filter->trims(); });
    lod_ = nullptr;
    cellBits_ = 0;
    for (size_t index = 0; index < filters.size(); ++index) {
        if (filters[index].stage == Stage::Cells) cellBits_ |= static_cast<uint8_t>(1U << index);
        if (filters[index].stage != Stage::Lod) continue;
        lod_ = static_cast<const LodSelector*>(filters[index].filter);
        lodBit_ = static_cast<uint8_t>(1U << index);
    }
    counting_ = true;
    ++frameNumber_;
    removedCopies_.clear();
    spaces_.clear();
    spaces_.emplace_back(hierarchy_, view, kNone);
}

void Traversal::root(std::vector<Visit>& out) {
    Visit visit;
    if (hierarchy_.top.items.empty() || applyFilters({&visit, 1}) == 0) return;
    visit.distance = spaces_[0].distanceTo(nodeOf(visit).box);
    out.push_back(visit);
}

void Traversal::expand(Visit parent, std::vector<Visit>& out) {
    const Node& node = nodeOf(parent);
    const size_t start = out.size();
    for (uint32_t child = 0; child < node.childCount; ++child) out.emplace_back(parent).node = node.first + child;
    frame_->counts.nodesVisited += node.childCount;

    std::span<Visit> children = std::span(out).subspan(start);
    children = children.first(applyFilters(children));
    if (parent.space == 0) children = children.first(enterItems(children));
    out.resize(start + children.size());
    if (lod_ != nullptr && (parent.settled & lodBit_) == 0) chooseLevels(out, start);

    children = std::span(out).subspan(start);
    for (Visit& child : children) child.distance = spaceOf(child).distanceTo(nodeOf(child).box);
    std::ranges::sort(children, std::greater(), &Visit::distance);
}

Draw Traversal::drawOf(const Visit& cluster) {
    const Space& space = spaceOf(cluster);
    const Node& node = nodeOf(cluster);
    Draw draw{space.instance, node.first, TriangleMask::firstN(node.triangles), cluster.transition, cluster.level};
    if (changeOf(draw.transition) == Change::Move) {
        lod_->dropCollapsed(draw);
        if (counting_) {
            frame_->counts.trianglesCulled[Stage::Lod] += node.triangles - draw.triangles.count();
            frame_->counts.clustersCulled[Stage::Lod] += draw.triangles.any() ? 0 : 1;
        }
    }
    if (!anyTrims_ || draw.transition != 0) return draw;

    for (size_t index = 0; index < filters_.size(); ++index) {
        const ActiveFilter& active = filters_[index];
        if (!active.filter->trims() || !draw.triangles.any()) continue;
        if (draw.level != 0 && active.stage == Stage::Cells) continue;
        const uint32_t before = draw.triangles.count();
        active.filter->trim(space, draw.cluster, draw.triangles);
        if (!counting_) continue;
        frame_->counts.trianglesCulled[active.stage] += before - draw.triangles.count();
        if (draw.triangles.any()) continue;
        ++frame_->counts.clustersCulled[active.stage];
        if (frame_->logRemovals) frame_->removals.push_back({space.instance, cluster.node, active.stage});
    }
    return draw;
}

void Traversal::emit(const Visit& visit) {
    stack_.assign(1, visit);
    while (!stack_.empty()) {
        Visit next = stack_.back();
        stack_.pop_back();
        const Node& node = nodeOf(next);
        if (node.leaf()) {
            const Draw draw = drawOf(next);
            if (draw.triangles.any()) frame_->draws.push_back(draw);
        } else if (next.space != 0 && next.settled == allSettled_ && node.clusters <= kUnsortedClusters) {
            for (uint32_t child = node.childCount; child-- > 0;) stack_.emplace_back(next).node = node.first + child;
        } else {
            expand(next, stack_);
        }
    }
}

void Traversal::emitEverything() {
    stack_.clear();
    root(stack_);
    if (!stack_.empty()) emit(Visit(stack_.back()));
}

void Traversal::end() {
    for (const Removal& removal : removedCopies_) {
        forEachItem(hierarchy_.top, removal.node, [&](const Item& item) {
            if (!claimItem(static_cast<uint32_t>(&item - hierarchy_.top.items.data()))) return;
            count({item.instance, item.meshNode, removal.stage}, hierarchy_.meshes.nodes[item.meshNode]);
        });
    }
    removedCopies_.clear();
}

/// Moves the siblings that every filter keeps to the front, and returns how many they are.
size_t Traversal::applyFilters(std::span<Visit> siblings) {
    // Siblings inherit the same bits, and no filter sets another's.
    const uint8_t settled = siblings.front().settled;
    const size_t count = filters_.size() - (lod_ != nullptr ? 1 : 0);
    for (size_t index = 0; index < count && !siblings.empty(); ++index) {
        if ((settled >> index & 1) == 0) siblings = siblings.first(applyFilter(index, siblings));
    }
    return siblings.size();
}

size_t Traversal::applyFilter(size_t index, std::span<Visit> siblings) {
    const auto [filter, stage] = filters_[index];
    const Space& space = spaceOf(siblings.front());
    verdicts_.assign(siblings.size(), Verdict::Keep);
    if (++filterCalls_ % kTimingStride == 0) {
        const Stopwatch watch;
        filter->test(space, siblings, verdicts_, frame_->counts);
        frame_->counts.cpuMs[stage] += watch.milliseconds() * kTimingStride;
    } else {
        filter->test(space, siblings, verdicts_, frame_->counts);
    }

    size_t kept = 0;
    for (size_t i = 0; i < siblings.size(); ++i) {
        if (verdicts_[i] == Verdict::Remove) {
            countRemoval(space, siblings[i].node, stage);
            continue;
        }
        if (verdicts_[i] == Verdict::KeepAll) siblings[i].settled |= static_cast<uint8_t>(1U << index);
        siblings[kept++] = siblings[i];
    }
    return kept;
}

/// Turns the top tree's leaves into their mesh nodes, which meet the filters again in their own space.
size_t Traversal::enterItems(std::span<Visit> siblings) {
    size_t kept = 0;
    for (Visit visit : siblings) {
        const Node& node = hierarchy_.top.nodes[visit.node];
        if (node.leaf()) {
            if (!claimItem(node.first)) continue;
            const Item& item = hierarchy_.top.items[node.first];
            // A copy's box is only its cell's part of the item, so what was found out on the way holds for no more.
            if (!itemFrames_.empty()) visit = {};
            visit.space = spaceFor(item.instance);
            visit.node = item.meshNode;
            if (applyFilters({&visit, 1}) == 0) continue;
        }
        siblings[kept++] = visit;
    }
    return kept;
}

/// Puts in the place of each mesh node from `first` on the level that is chosen for it: none, one, or in a blend two.
void Traversal::chooseLevels(std::vector<Visit>& visits, size_t first) {
    for (size_t i = first, end = visits.size(); i < end; ++i) {
        const Visit full = visits[i];
        if (full.space == 0) continue;
        const Space& space = spaceOf(full);
        const LodChoice choice = lod_->choose(space.instance, full.node);
        if (choice.descend) continue;

        // The cells know only a mesh's own clusters, and no filter knows where a changing level's triangles are.
        const auto standIn = [&](const LodChoice::Pick& pick) {
            Visit visit = full;
            visit.node = pick.node;
            visit.level = pick.level;
            visit.transition = pick.transition;
            visit.settled |= pick.transition != 0 ? allSettled_ : lodBit_ | (pick.level != 0 ? cellBits_ : 0);
            return visit;
        };
        visits[i] = standIn(choice.main);
        if (choice.overlay.node != kNone) visits.push_back(standIn(choice.overlay));

        if (choice.main.node == kNone) {
            countRemoval(space, full.node, Stage::Lod);
        } else if (counting_) {
            const Node& before = space.nodes[full.node];
            const Node& after = space.nodes[choice.main.node];
            frame_->counts.trianglesCulled[Stage::Lod] += before.triangles - after.triangles;
            frame_->counts.clustersCulled[Stage::Lod] += before.clusters - std::min(before.clusters, after.clusters);
        }
    }
    const auto from = visits.begin() + static_cast<ptrdiff_t>(first);
    visits.erase(std::remove_if(from, visits.end(), [](const Visit& visit) { return visit.node == kNone; }),
                 visits.end());
}

/// False if another copy of the item has been dealt with in this frame.
bool Traversal::claimItem(uint32_t item) {
    return itemFrames_.empty() || std::exchange(itemFrames_[item], frameNumber_) != frameNumber_;
}

uint32_t Traversal::spaceFor(uint32_t instance) {
    SpaceSlot& slot = slots_[instance];
    if (slot.frameNumber != frameNumber_) {
        slot = {frameNumber_, static_cast<uint32_t>(spaces_.size())};
        spaces_.emplace_back(hierarchy_, *view_, instance);
    }
    return slot.space;
}

void Traversal::countRemoval(const Space& space, uint32_t node, Stage stage) {
    if (!counting_) return;
    if (space.inWorld() && !itemFrames_.empty()) {
        removedCopies_.push_back({kNone, node, stage});
    } else {
        count({space.instance, node, stage}, space.nodes[node]);
    }
}

void Traversal::count(const Removal& removal, const Node& node) {
    frame_->counts.trianglesCulled[removal.stage] += node.triangles;
    frame_->counts.clustersCulled[removal.stage] += node.clusters;
    if (frame_->logRemovals) frame_->removals.push_back(removal);
}

}  // namespace sightline
