// Takes a world and a view, and fills a frame. It knows no OpenGL and no window, and waits for nothing of its own
// accord: a picture, a split screen's half, a shadow map or a map is one call each.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "culling/parallel_emitter.h"
#include "culling/section_filter.h"
#include "culling/technique_table.h"
#include "culling/traversal.h"

namespace sightline {

class Culler {
public:
    /// The world, the side tables and the workers must outlive it. Several cullers may share them, on one thread.
    Culler(World& world, const TreeOptions& tree, Settings settings, SideTables& sideTables, WorkerPool& workers);
    Culler(const Culler&) = delete;
    Culler& operator=(const Culler&) = delete;

    /// Makes a technique, if that has not been done, which starts the side tables that it needs.
    void prepare(const TechniqueRow& row);

    /// Takes in what has changed in the world, and the tables that have become ready. cull() does so too.
    void update();

    /// One front-to-back traversal with these techniques, which are in the table's order. The solid draws go to the
    /// sink, if there is one, as they are found; a technique that asks the GPU needs one. The counts are complete only
    /// after settle().
    void cull(const View& view, std::span<const TechniqueRow* const> techniques, Frame& frame,
              DrawSink* sink = nullptr);

    /// Lets the techniques look at the finished picture of the last frame.
    void review();

    /// The counts of the last frame, before settle(). This does not wait.
    PendingCounts pendingCounts(const Frame& frame);

    /// Completes the last frame, once: fetches any results that stayed on the GPU, and closes the counts.
    void settle(Frame& frame);

    /// For its status, figures and sketches; null if it was never prepared.
    const Technique* technique(const TechniqueRow& row) const;

    /// The techniques that took part in the last frame.
    std::span<const TechniqueRow* const> ran() const { return ran_; }

    const Hierarchy& hierarchy() const { return hierarchy_; }

private:
    void beginTechniques(const View& view, std::span<const TechniqueRow* const> techniques, Frame& frame);
    bool begin(const View& view, const TechniqueRow& row, Frame& frame);
    void keepInFullDetail(std::span<const uint8_t> occluders);

    World& world_;
    std::shared_ptr<const TopTree> tree_;
    Hierarchy hierarchy_;
    Settings settings_;
    SideTables& sideTables_;
    WorkerPool& workers_;
    Traversal traversal_;
    ParallelEmitter emitter_{workers_};
    SectionFilter sections_{world_};
    std::map<const TechniqueRow*, std::unique_ptr<Technique>> techniques_;

    std::optional<View> view_;
    std::vector<const TechniqueRow*> ran_;
    std::vector<ActiveFilter> filters_;
    std::vector<uint8_t> inFullDetail_;
    LevelSelector* levels_ = nullptr;
    Occlusion* occlusion_ = nullptr;
};

}  // namespace sightline
