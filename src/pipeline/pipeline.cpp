#include "pipeline/pipeline.h"

#include <algorithm>

#include "base/stopwatch.h"
#include "culling/lod.h"
#include "pipeline/table/rows.h"
#include "prepare/bake.h"

namespace sightline {
namespace {

/// Sends a frame's draws to the renderer, as far as they have come.
class FrameCanvas : public Canvas {
public:
    FrameCanvas(SceneRenderer& renderer, Frame& frame, bool prepass)
        : renderer_(renderer), frame_(frame), prepass_(prepass) {}

    void flush() override {
        if (drawnInParts_ || flushed_ == frame_.draws.size()) return;
        const Stopwatch watch;
        const std::span<const Draw> fresh = std::span(frame_.draws).subspan(flushed_);
        frame_.counts.draws += prepass_ ? renderer_.drawDepth(fresh) : renderer_.drawSolid(fresh);
        flushed_ = frame_.draws.size();
        submitMs_ += watch.milliseconds();
    }

    void drawPart(const PixelRect& pixels, std::span<const Draw> draws, std::span<const Glimpse> glimpses) override {
        if (prepass_) return;
        const Stopwatch watch;
        frame_.counts.draws += renderer_.drawPart(pixels, draws, glimpses);
        drawnInParts_ = true;
        submitMs_ += watch.milliseconds();
    }

    void finish() {
        flush();
        const Stopwatch watch;
        if (prepass_) {
            glDepthFunc(GL_EQUAL);
            frame_.counts.draws += renderer_.drawSolid(frame_.draws);
            glDepthFunc(GL_GREATER);
            frame_.counts.cpuMs[Stage::Prepass] = submitMs_;
        }
        frame_.counts.draws += renderer_.finish(frame_.draws);
        submitMs_ += watch.milliseconds();
    }

    double submitMs() const { return submitMs_; }

private:
    SceneRenderer& renderer_;
    Frame& frame_;
    bool prepass_;
    bool drawnInParts_ = false;
    size_t flushed_ = 0;
    double submitMs_ = 0;
};

/// The filters' sampled times are fitted into the measured whole; the rest of it is the occlusion technique's.
void shareOutTime(Counts& counts, double cullMs, bool withOcclusion) {
    double filtersMs = 0;
    for (const Stage stage : kStages) filtersMs += stage < Stage::Occlusion ? counts.cpuMs[stage] : 0;
    for (const Stage stage : kStages) {
        if (stage < Stage::Occlusion && filtersMs > cullMs) counts.cpuMs[stage] *= cullMs / filtersMs;
    }
    counts.cpuMs[Stage::Occlusion] = withOcclusion ? std::max(0.0, cullMs - filtersMs) : 0;
}

}  // namespace

Pipeline::Pipeline(LoadedScene& loaded, PipelineSpec spec)
    : loaded_(loaded.variantFor(spec.settings)),
      spec_(std::move(spec)),
      topTree_(loaded_.topTree(treeOptionsOf(spec_.settings))) {
    if (spec_.automatic) chooser_.emplace(spec_, cellsComeCheaply(loaded_.scene(), loaded_.sideTables()));
    const Hierarchy full{loaded_.scene(), loaded_.meshTrees(), *topTree_};
    if (spec_.inStage(Stage::Lod) != nullptr) awaitedLevels_ = levelsFor(full, spec_.settings, loaded_.sideTables());
    if (!moveToLevels()) standOn(full, loaded_.renderer(), loaded_.sideTables());
}

Pipeline::~Pipeline() = default;

/// Until the levels of detail are ready, the pipeline runs on the full scene. True if it moves over in this call.
bool Pipeline::moveToLevels() {
    const LevelledScene* levelled = awaitedLevels_ ? awaitedLevels_->get() : nullptr;
    if (levelled == nullptr) return false;
    awaitedLevels_.reset();
    LevelledHost& host = loaded_.hostOf(*levelled);
    standOn(host.hierarchy(treeOptionsOf(spec_.settings)), host.renderer(), host.sideTables());
    return true;
}

void Pipeline::standOn(const Hierarchy& hierarchy, SceneRenderer& renderer, SideTables& sideTables) {
    occlusion_ = nullptr;
    techniques_.clear();
    ran_.clear();
    frame_.clear();
    const Hierarchy walls{loaded_.scene(), hierarchy.meshes, hierarchy.top};
    ground_ = std::make_unique<Ground>(Ground{hierarchy, renderer, sideTables, walls, Traversal(hierarchy)});

    // All that `auto` may try is made now, so that no trial has to. Only the cells that it adds are left until then:
    // they are found in the background.
    for (const TechniqueRow* row : chooser_ ? chooser_->repertoire() : spec_.techniques) {
        if (row->make != nullptr && (row->stage != Stage::Cells || spec_.has(*row))) obtain(*row);
    }
}

void Pipeline::waitUntilReady() {
    loaded_.sideTables().waitForAll();
    if (moveToLevels()) loaded_.sideTables().waitForAll();
    ground_->sideTables.waitForAll();
}

FrameTimes Pipeline::draw(const View& view, gl::Target& target, const FrameOptions& options) {
    moveToLevels();
    const PipelineSpec& spec = chooser_ ? chooser_->next() : spec_;
    target.resize(view.size, spec.needsStencil());
    view_ = view;
    if (!chooser_) return drawWith(spec, target, options);

    const Stopwatch whole;
    if (view.size.x * view.size.y > 2 * costsSize_.x * costsSize_.y ||
        2 * view.size.x * view.size.y < costsSize_.x * costsSize_.y) {
        ground_->renderer.begin(*view_, target, options.look);
        costs_ = measureDriverCosts(ground_->renderer);
        costsSize_ = view.size;
    }
    FrameTimes times = drawWith(spec, target, options);
    chooser_->record({times.frameMs, times.cullMs, frame().counts, ran_.size() == spec.techniques.size()}, costs_);
    times.frameMs = whole.milliseconds();  // Choosing is part of the price.
    return times;
}

FrameTimes Pipeline::drawWith(const PipelineSpec& spec, gl::Target& target, const FrameOptions& options) {
    frame_.clear();
    frame_.logRemovals = options.logRemovals;
    settled_ = false;

    // 1. Clear the picture.
    FrameTimes times;
    const Stopwatch whole;
    if (options.timeGpu) glBeginQuery(GL_TIME_ELAPSED, gpuTimer_);
    ground_->renderer.begin(*view_, target, options.look);
    ground_->renderer.clear();

    // 2. Cull, in one front-to-back traversal. An occlusion technique may draw as it goes.
    const Stopwatch culling;
    FrameCanvas canvas(ground_->renderer, frame_, spec.inStage(Stage::Prepass) != nullptr);
    beginTechniques(spec);
    Traversal& traversal = ground_->traversal;
    traversal.begin(*view_, filters_, frame_);
    if (occlusion_ != nullptr) {
        occlusion_->run(traversal, canvas);
    } else {
        traversal.emitEverything();
    }
    traversal.end();
    times.cullMs = culling.milliseconds() - canvas.submitMs();

    // 3. Draw the rest, then the sky and the blended surfaces.
    canvas.finish();
    times.submitMs = canvas.submitMs();
    if (lod_ != nullptr) lod_->review(traversal);

    // 4. Wait for the picture.
    if (options.timeGpu) glEndQuery(GL_TIME_ELAPSED);
    glFinish();
    times.frameMs = whole.milliseconds();

    if (options.timeGpu) {
        GLuint64 nanoseconds = 0;
        glGetQueryObjectui64v(gpuTimer_, GL_QUERY_RESULT, &nanoseconds);
        times.gpuMs = static_cast<double>(nanoseconds) * 1e-6;
    }
    shareOutTime(frame_.counts, times.cullMs, occlusion_ != nullptr);
    return times;
}

const Frame& Pipeline::frame() {
    if (!settled_) {
        if (occlusion_ != nullptr) occlusion_->settle(frame_);
        frame_.closeCounts(hierarchy().scene);
        settled_ = true;
    }
    return frame_;
}

const PipelineSpec& Pipeline::chosen() const {
    return chooser_ ? chooser_->champion() : spec_;
}

const Technique* Pipeline::technique(const TechniqueRow& row) const {
    const auto found = techniques_.find(&row);
    return found != techniques_.end() ? found->second.get() : nullptr;
}

bool Pipeline::ran(const TechniqueRow& row) const {
    return std::ranges::find(ran_, &row) != ran_.end();
}

Technique& Pipeline::obtain(const TechniqueRow& row) {
    std::unique_ptr<Technique>& technique = techniques_[&row];
    if (technique) return *technique;
    // Cells, solids and levels are the full scene's, whichever scene the pipeline runs on.
    const bool ofWalls = row.sealsCracks || row.stage == Stage::Cells;
    SideTables& tables = ofWalls || row.stage == Stage::Lod ? loaded_.sideTables() : ground_->sideTables;
    technique = row.make({ofWalls ? ground_->walls : ground_->hierarchy, spec_.settings, tables, ground_->renderer});
    return *technique;
}

void Pipeline::beginTechniques(const PipelineSpec& spec) {
    ran_.clear();
    filters_.clear();
    occlusion_ = nullptr;
    lod_ = nullptr;
    for (const TechniqueRow* row : spec.techniques) {
        if (view_->orthographic && !row->orthographic) continue;
        if (row->make != nullptr) {
            Technique& technique = obtain(*row);
            const Stopwatch watch;
            const bool joins = technique.begin(*view_);
            frame_.counts.cpuMs[row->stage] += watch.milliseconds();
            if (!joins) continue;
            if (row->stage == Stage::Occlusion) {
                occlusion_ = static_cast<Occlusion*>(&technique);
            } else {
                filters_.push_back({static_cast<Filter*>(&technique), row->stage});
                if (row->stage == Stage::Lod) lod_ = static_cast<LodSelector*>(&technique);
            }
        }
        ran_.push_back(row);
    }
}

}  // namespace sightline
