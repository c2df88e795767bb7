// The views that draw the frame again in other colours: `clusters` and `stage`.
#include "culling/sketch.h"
#include "views/debug/debug_views.h"
#include "views/debug/palette.h"
#include "views/debug/tint.h"
#include "views/inspect/ghosts.h"

namespace sightline {
namespace {

class ClustersView : public ViewMethod {
public:
    void draw(const ViewInput& input, gl::Target& target) override {
        // The colour depends on the cluster and its instance alone, so that it stays from frame to frame.
        constexpr uint32_t kInstanceStride = 7919;
        tags_.clear();
        triangles_ = 0;
        const World& world = input.hierarchy.world;
        firstClusters_.assign(1, 0);
        for (uint32_t chunk = 0; chunk < world.chunkSlots(); ++chunk) {
            firstClusters_.push_back(firstClusters_.back() +
                                     (world.serialOf(chunk) != 0 ? world.chunk(chunk).clusterCount() : 0));
        }
        for (const Draw& draw : input.frame.draws) {
            tags_.push_back(
                tintTag(distinctColour(firstClusters_[draw.chunk] + draw.cluster + draw.instance * kInstanceStride)));
            triangles_ += draw.triangles.count();
        }
        beginVoid(input.renderer, input.view, target);
        drawTinted(input.renderer, input.frame.draws, tags_);
    }

    std::vector<Figure> counts() const override {
        const auto clusters = static_cast<double>(tags_.size());
        return {{"clusters", clusters}, {"triangles_per_cluster", triangles_ / std::max(clusters, 1.0)}};
    }

    Legend legend() const override { return {{"one cluster", distinctColour(0)}, {"another", distinctColour(1)}}; }

private:
    std::vector<uint32_t> tags_;
    std::vector<uint32_t> firstClusters_;  ///< For each chunk, were all clusters numbered in one run.
    double triangles_ = 0;
};

class StageView : public ViewMethod {
public:
    void draw(const ViewInput& input, gl::Target& target) override {
        counts_ = input.frame.counts;
        tags_.clear();
        for (const Draw& draw : input.frame.draws)
            tags_.push_back(
                tintTag(drawsSubstitute(input.hierarchy.world, draw) ? stageColour(Stage::Lod) : kDrawnColour));
        beginVoid(input.renderer, input.view, target);
        drawTinted(input.renderer, input.frame.draws, tags_);

        StandInRequest request{.triangles = kGhostTriangles};
        request.leftOut[Stage::Lod] = true;
        for (size_t i = 0; i < kShown.size(); ++i) request.leftOut[kShown[i]] = !switches_[i].on;
        results_.update(input.hierarchy, input.frame);
        if (!ghosts_) ghosts_ = std::make_unique<Ghosts>();
        ghosts_->draw(input.renderer, results_, input.view, target, request, kStyle);
    }

    std::vector<Figure> counts() const override {
        const auto count = [](size_t n) { return static_cast<double>(n); };
        if (!ghosts_) return {};
        return {{"ghost_clusters", count(ghosts_->standIns().draws().size())},
                {"ghost_boxes", count(ghosts_->standIns().boxCount())}};
    }

    std::span<Switch> switches() override { return switches_; }

    Legend legend() const override {
        Legend legend = {{"drawn", kDrawnColour}};
        for (const Stage stage : kStages) {
            if (counts_.trianglesCulled[stage] > 0) legend.emplace_back(stageName(stage), stageColour(stage));
        }
        return legend;
    }

private:
    static constexpr uint32_t kGhostTriangles = 250'000;

    /// From the culling camera all that was culled is behind what was drawn, and has to show through it.
    static constexpr GhostStyle kStyle{.overNothing = 0.9f, .inFront = 0.7f, .behind = 0.55f};

    static constexpr std::array kShown = {Stage::Frustum, Stage::Cells, Stage::Detail, Stage::Backface,
                                          Stage::Occlusion};
    std::array<Switch, kShown.size()> switches_ = {{{"frustum", "Show what is outside the frustum.", true},
                                                    {"cells", "Show what the cells culled.", true},
                                                    {"detail", "Show what was too small.", true},
                                                    {"backface", "Show what looks away.", true},
                                                    {"occlusion", "Show what was found hidden.", true}}};
    Counts counts_;
    std::vector<uint32_t> tags_;
    CullResults results_;
    std::unique_ptr<Ghosts> ghosts_;
};

}  // namespace

std::unique_ptr<ViewMethod> makeClustersView() {
    return std::make_unique<ClustersView>();
}

std::unique_ptr<ViewMethod> makeStageView() {
    return std::make_unique<StageView>();
}

}  // namespace sightline
