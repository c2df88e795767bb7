#include "culling/traversal.h"

#include <algorithm>
#include <utility>

#include "base/prefetch.h"
#include "base/stopwatch.h"
#include "culling/plane_order.h"

namespace sightline {
namespace {

/// Reading the clock costs as much as a filter's call, so only one call in this many is timed. It is prime, so that it
/// does not fall into step with the number of filters.
constexpr uint32_t kTimingStride = 31;

/// Up to this many clusters that need no more tests go out in their stored order, in which they join into one draw.
constexpr uint32_t kUnsortedClusters = 64;

}  // namespace

Traversal::Traversal(const Hierarchy& hierarchy) : hierarchy_(hierarchy), slots_(hierarchy.world.instanceSlots()) {}

void Traversal::begin(const View& view, const NodeTests& tests, Frame& frame) {
    view_ = &view;
    tests_ = tests;
    frame_ = &frame;
    const std::span<const ActiveFilter> filters = tests.filters;
    allSettled_ = static_cast<uint8_t>(((1U << filters.size()) - 1) | (tests.levels != nullptr ? kLevelChosen : 0U));
    anyTrims_ = std::ranges::any_of(filters, [](const ActiveFilter& active) { return active.filter->trims(); });
    dropsSmallTriangles_ = std::ranges::any_of(
        filters, [](const ActiveFilter& active) { return active.stage == Stage::Detail && active.filter->trims(); });
    cellBits_ = 0;
    for (size_t index = 0; index < filters.size(); ++index) {
        if (filters[index].stage == Stage::Cells) cellBits_ |= static_cast<uint8_t>(1U << index);
    }
    slots_.resize(hierarchy_.world.instanceSlots());
    itemFrames_.resize(hierarchy_.top.duplicates > 0 ? hierarchy_.top.items.size() : 0);
    counting_ = true;
    reason_ = nullptr;
    ++frameNumber_;
    removedCopies_.clear();
    spaces_.clear();
    spaces_.emplace_back(hierarchy_, view, kNone);
}

void Traversal::root(std::vector<Visit>& out) {
    Visit visit;
    if (hierarchy_.top.items.empty() || applyFilters({&visit, 1}) == 0) return;
    visit.distance = spaces_[0].sortDistance(*view_, nodeOf(visit).box);
    out.push_back(visit);
}

void Traversal::expand(Visit parent, std::vector<Visit>& out) {
    if (frame_->steps != nullptr && !inOneStep_)
        logStep(parent, CullStep::Outcome::Opened, std::exchange(reason_, nullptr));
    const Node& node = nodeOf(parent);
    const size_t start = out.size();
    for (uint32_t child = 0; child < node.childCount; ++child) out.emplace_back(parent).node = node.first + child;
    frame_->counts.nodesVisited += node.childCount;

    std::span<Visit> children = std::span(out).subspan(start);
    const bool inOrder = parent.space == 0 && orderByPlanes(hierarchy_.top, *view_, spaces_[0], parent.node, children);
    children = children.first(applyFilters(children));
    if (parent.space == 0) children = children.first(enterItems(children));
    out.resize(start + children.size());
    if (tests_.levels != nullptr && (parent.settled & kLevelChosen) == 0) chooseLevels(out, start);

    children = std::span(out).subspan(start);
    for (Visit& child : children) child.distance = spaceOf(child).sortDistance(*view_, nodeOf(child).box);
    if (!inOrder) std::ranges::sort(children, std::greater(), &Visit::distance);
}

Draw Traversal::drawOf(const Visit& cluster) {
    const Draw draw = drawOf(cluster, *frame_);
    if (frame_->steps != nullptr) {
        if (!inOneStep_) logStep(cluster, CullStep::Outcome::Drawn, std::exchange(reason_, nullptr));
        frame_->steps->drawnAt.try_emplace(draw.key(), frame_->steps->steps.size() - 1);
    }
    return draw;
}

Draw Traversal::drawOf(const Visit& cluster, Frame& tally) const {
    const Space& space = spaceOf(cluster);
    const Node& node = nodeOf(cluster);
    Draw draw{{space.instance, space.chunkIndex, node.first},
              TriangleMask::firstN(node.triangles),
              cluster.transition,
              cluster.level};
    if (changeOf(draw.transition) == Change::Move) {
        tests_.levels->dropCollapsed(draw);
        if (counting_) {
            tally.counts.trianglesCulled[Stage::Lod] += node.triangles - draw.triangles.count();
            tally.counts.clustersCulled[Stage::Lod] += draw.triangles.any() ? 0 : 1;
        }
    }
    if (!anyTrims_ || draw.transition != 0) return draw;

    for (size_t index = 0; index < tests_.filters.size(); ++index) {
        const ActiveFilter& active = tests_.filters[index];
        if (!active.filter->trims() || !draw.triangles.any()) continue;
        if (draw.level != 0 && active.stage == Stage::Cells) continue;
        if ((cluster.settled >> index & 1) != 0 && !active.filter->trimsBelowKeepAll()) continue;
        const uint32_t before = draw.triangles.count();
        active.filter->trim(space, draw.cluster, draw.triangles);
        if (!counting_) continue;
        tally.counts.trianglesCulled[active.stage] += before - draw.triangles.count();
        if (draw.triangles.any()) continue;
        ++tally.counts.clustersCulled[active.stage];
        if (tally.logRemovals) tally.removals.push_back({space.instance, space.chunkIndex, cluster.node, active.stage});
    }
    return draw;
}

void Traversal::emit(const Visit& visit) {
    logStep(visit, CullStep::Outcome::Drawn, std::exchange(reason_, nullptr));
    inOneStep_ = true;
    emitBelow(visit);
    inOneStep_ = false;
}

template <typename Visitor>
void Traversal::forEachClusterBelow(const Visit& visit, const Visitor& take) {
    stack_.assign(1, visit);
    while (!stack_.empty()) {
        Visit next = stack_.back();
        stack_.pop_back();
        const Node& node = nodeOf(next);
        if (node.leaf()) {
            take(next);
        } else if (next.space != 0 && next.settled == allSettled_ && node.clusters <= kUnsortedClusters) {
            for (uint32_t child = node.childCount; child-- > 0;) stack_.emplace_back(next).node = node.first + child;
        } else {
            expand(next, stack_);
        }
    }
}

void Traversal::listClusters(const Visit& visit, std::vector<Visit>& out) {
    forEachClusterBelow(visit, [&](const Visit& cluster) { out.push_back(cluster); });
}

void Traversal::emitBelow(const Visit& visit) {
    forEachClusterBelow(visit, [&](const Visit& cluster) {
        if (const Draw draw = drawOf(cluster); draw.triangles.any()) frame_->draws.push_back(draw);
    });
}

void Traversal::emitEverything() {
    stack_.clear();
    root(stack_);
    if (!stack_.empty()) emitBelow(Visit(stack_.back()));
}

void Traversal::end() {
    for (const Removal& removal : removedCopies_) {
        forEachItem(hierarchy_.top, removal.node, [&](const Item& item) {
            if (!claimItem(static_cast<uint32_t>(&item - hierarchy_.top.items.data()))) return;
            const uint32_t chunk = hierarchy_.world.instance(item.instance).chunk;
            count({item.instance, chunk, item.chunkNode, removal.stage}, hierarchy_.nodeOf(item));
        });
    }
    removedCopies_.clear();
}

/// Moves the siblings that every filter keeps to the front, and returns how many they are.
size_t Traversal::applyFilters(std::span<Visit> siblings) {
    // Siblings inherit the same bits, and no filter sets another's.
    const uint8_t settled = siblings.front().settled;
    for (size_t index = 0; index < tests_.filters.size() && !siblings.empty(); ++index) {
        if ((settled >> index & 1) == 0) siblings = siblings.first(applyFilter(index, siblings));
    }
    return siblings.size();
}

size_t Traversal::applyFilter(size_t index, std::span<Visit> siblings) {
    const auto [filter, stage] = tests_.filters[index];
    const Space& space = spaceOf(siblings.front());
    verdicts_.assign(siblings.size(), Verdict::Keep);
    if (frame_->timeStages && ++filterCalls_ % kTimingStride == 0) {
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

/// Turns the top tree's leaves into their chunks' nodes, which meet the filters again in their own space.
size_t Traversal::enterItems(std::span<Visit> siblings) {
    for (const Visit& visit : siblings) {
        const Node& node = hierarchy_.top.nodes[visit.node];
        if (!node.leaf()) continue;
        const uint32_t instance = hierarchy_.top.items[node.first].instance;
        prefetch(&hierarchy_.world.instance(instance).transform);
        prefetch(&hierarchy_.world.instance(instance).mirrored);
        prefetch(&slots_[instance]);
    }
    size_t kept = 0;
    for (Visit visit : siblings) {
        const Node& node = hierarchy_.top.nodes[visit.node];
        if (node.leaf()) {
            if (!claimItem(node.first)) continue;
            const Item& item = hierarchy_.top.items[node.first];
            // A copy's box is only its cell's part of the item, so what was found out on the way holds for no more.
            if (!itemFrames_.empty()) visit = {};
            visit.space = spaceFor(item.instance);
            visit.node = item.chunkNode;
            if (applyFilters({&visit, 1}) == 0) continue;
        }
        siblings[kept++] = visit;
    }
    return kept;
}

/// Puts in the place of each chunk's node from `first` on the level that is chosen for it: none, one, or in a blend
/// two.
void Traversal::chooseLevels(std::vector<Visit>& visits, size_t first) {
    for (Visit& visit : std::span(visits).subspan(first)) {
        const uint32_t instance = spaceOf(visit).instance;
        if (instance < tests_.inFullDetail.size() && tests_.inFullDetail[instance] != 0) visit.settled |= kLevelChosen;
    }
    choices_.assign(visits.size() - first, {.descend = true});
    tests_.levels->choose(*this, std::span(visits).subspan(first), choices_);

    for (size_t i = 0; i < choices_.size(); ++i) {
        const LodChoice& choice = choices_[i];
        if (choice.descend) continue;
        const Visit full = visits[first + i];
        if (choice.main.node == kNone) {
            countRemoval(spaceOf(full), full.node, Stage::Lod);
            visits[first + i].node = kNone;
            continue;
        }
        visits[first + i] = visitOfLevel(full, choice.main);
        if (choice.overlay.node != kNone) visits.push_back(visitOfLevel(full, choice.overlay));
        if (!counting_) continue;
        const Node& before = nodeOf(full);
        const Node& after = nodeOf(visits[first + i]);
        frame_->counts.trianglesCulled[Stage::Lod] += before.triangles - after.triangles;
        frame_->counts.clustersCulled[Stage::Lod] += before.clusters - std::min(before.clusters, after.clusters);
    }
    const auto from = visits.begin() + static_cast<ptrdiff_t>(first);
    visits.erase(std::remove_if(from, visits.end(), [](const Visit& visit) { return visit.node == kNone; }),
                 visits.end());
}

Visit Traversal::visitOfLevel(Visit full, const LodChoice::Pick& pick) {
    if (pick.chunk != spaceOf(full).chunkIndex) {
        uint32_t& space = slots_[spaceOf(full).instance].levelsSpace;
        if (space == kNone) {
            space = static_cast<uint32_t>(spaces_.size());
            spaces_.push_back(spaceOf(full));
            spaces_.back().useChunk(hierarchy_.world, pick.chunk);
        }
        full.space = space;
    }
    full.node = pick.node;
    full.level = pick.level;
    full.transition = pick.transition;
    // The cells know only a chunk's own clusters, and no filter knows where a changing level's triangles are.
    full.settled |=
        static_cast<uint8_t>(pick.transition != 0 ? allSettled_ : kLevelChosen | (pick.level != 0 ? cellBits_ : 0));
    return full;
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
    if (frame_->steps != nullptr && !inOneStep_) addStep(space, node, CullStep::Outcome::Culled, stage, nullptr);
    if (space.inWorld() && !itemFrames_.empty()) {
        removedCopies_.push_back({kNone, kNone, node, stage});
    } else {
        count({space.instance, space.chunkIndex, node, stage}, space.nodes[node]);
    }
}

void Traversal::addStep(const Space& space, uint32_t node, CullStep::Outcome outcome, Stage stage, const char* reason) {
    const Node& here = space.nodes[node];
    frame_->steps->steps.push_back(
        {outcome, stage, reason, here.box, *space.transform, here.triangles, frame_->counts.waits});
}

void Traversal::count(const Removal& removal, const Node& node) {
    frame_->counts.trianglesCulled[removal.stage] += node.triangles;
    frame_->counts.clustersCulled[removal.stage] += node.clusters;
    if (frame_->logRemovals) frame_->removals.push_back(removal);
}

}  // namespace sightline
