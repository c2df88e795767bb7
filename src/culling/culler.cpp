#include "culling/culler.h"

#include <algorithm>
#include <utility>

#include "base/stopwatch.h"

namespace sightline {

Culler::Culler(World& world, const TreeOptions& tree, Settings settings, SideTables& sideTables, WorkerPool& workers)
    : world_(world),
      tree_(world.topTree(tree)),
      hierarchy_{world.scene(), world, *tree_},
      settings_(std::move(settings)),
      sideTables_(sideTables),
      workers_(workers),
      traversal_(hierarchy_) {}

void Culler::prepare(const TechniqueRow& row) {
    if (row.make == nullptr || techniques_.contains(&row)) return;
    techniques_.emplace(&row, row.make({hierarchy_, world_, settings_, sideTables_, workers_}));
}

/// Levels of detail go first: they bring chunks, for which the others need tables.
void Culler::update() {
    for (const bool levels : {true, false}) {
        for (const auto& [row, technique] : techniques_) {
            if ((row->stage == Stage::Lod) == levels) technique->update();
        }
    }
}

void Culler::cull(const View& view, std::span<const TechniqueRow* const> techniques, Frame& frame, DrawSink* sink) {
    frame.clear();
    for (const TechniqueRow* row : techniques) prepare(*row);
    update();
    const View& kept = view_.emplace(view);
    beginTechniques(kept, techniques, frame);

    DrawQueue output(frame, sink);
    traversal_.begin(kept, {filters_, levels_, inFullDetail_}, frame);
    if (occlusion_ != nullptr) {
        occlusion_->run(traversal_, output);
    } else {
        emitter_.emitEverything(traversal_, output);
    }
    traversal_.end();
    output.flush();
}

void Culler::review() {
    if (levels_ != nullptr) levels_->review(traversal_);
}

PendingCounts Culler::pendingCounts(const Frame& frame) {
    return {frame, world_, occlusion_ != nullptr ? occlusion_->lateCounts() : LateCounts()};
}

void Culler::settle(Frame& frame) {
    frame.counts = pendingCounts(frame).complete();
    if (occlusion_ != nullptr) occlusion_->settle(frame);
}

const Technique* Culler::technique(const TechniqueRow& row) const {
    const auto found = techniques_.find(&row);
    return found != techniques_.end() ? found->second.get() : nullptr;
}

void Culler::beginTechniques(const View& view, std::span<const TechniqueRow* const> techniques, Frame& frame) {
    ran_.clear();
    filters_.clear();
    inFullDetail_.clear();
    levels_ = nullptr;
    occlusion_ = nullptr;
    const auto beginAll = [&](const auto& wanted) {
        for (const TechniqueRow* row : techniques) {
            if (wanted(*row) && begin(view, *row, frame)) ran_.push_back(row);
        }
    };
    beginAll([](const TechniqueRow& row) { return row.replacesTraversal; });
    if (!ran_.empty()) {
        return beginAll([](const TechniqueRow& row) { return row.stage != Stage::Occlusion && !needsTraversal(&row); });
    }
    // Whether levels of detail take part decides what the others may assume.
    beginAll([](const TechniqueRow& row) { return row.stage == Stage::Lod; });
    beginAll([](const TechniqueRow& row) { return row.stage != Stage::Lod && !row.replacesTraversal; });
    const bool withFrustum = std::ranges::count(ran_, Stage::Frustum, &TechniqueRow::stage) > 0;
    if (withFrustum && !world_.sections().empty() && 1U << filters_.size() < kLevelChosen)
        filters_.insert(filters_.begin(), {&sections_, Stage::Frustum});
}

/// False if the technique sits the frame out.
bool Culler::begin(const View& view, const TechniqueRow& row, Frame& frame) {
    if (view.orthographic && !row.orthographic) return false;
    if (row.make == nullptr) return true;
    Technique& technique = *techniques_.at(&row);
    const Stopwatch watch;
    const bool joins = technique.begin(view);
    if (frame.timeStages) frame.counts.cpuMs[row.stage] += watch.milliseconds();
    if (!joins) return false;

    // What hides things must be what is really drawn.
    if (const std::span<const uint8_t> occluders = technique.assumedOccluders();
        levels_ != nullptr && !occluders.empty()) {
        if (!levels_->canSpareOccluders()) return false;
        keepInFullDetail(occluders);
    }
    if (row.stage == Stage::Occlusion) {
        occlusion_ = static_cast<Occlusion*>(&technique);
    } else if (row.stage == Stage::Lod) {
        levels_ = static_cast<LevelSelector*>(&technique);
    } else {
        filters_.push_back({static_cast<Filter*>(&technique), row.stage});
    }
    return true;
}

void Culler::keepInFullDetail(std::span<const uint8_t> occluders) {
    inFullDetail_.resize(std::max(inFullDetail_.size(), occluders.size()));
    for (size_t instance = 0; instance < occluders.size(); ++instance) inFullDetail_[instance] |= occluders[instance];
}

}  // namespace sightline
