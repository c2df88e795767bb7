#include "pipeline/pipeline.h"

#include <algorithm>

#include "base/stopwatch.h"
#include "culling/tree_settings.h"
#include "gl/driver.h"
#include "techniques/cells/bake.h"
#include "techniques/rows.h"

namespace sightline {
namespace {

/// Sends draws to the renderer while a frame is being culled: for depth alone, if a pass that shades is to follow.
class RendererSink : public DrawSink {
public:
    RendererSink(SceneRenderer& renderer, bool prepass) : renderer_(renderer), prepass_(prepass) {}

    size_t draw(const DrawList& list) override {
        // What the GPU filters is not among the frame's draws yet, so no later pass would shade it. Its time is the
        // occlusion technique's.
        if (list.filter != nullptr) return renderer_.draw(list);
        const Stopwatch watch;
        const size_t commands = prepass_ ? renderer_.draw({list}, Selection::Solid, kDepthOnly) : renderer_.draw(list);
        milliseconds_ += watch.milliseconds();
        return commands;
    }

    void draw(DrawSource& source) override { source.drawWith(renderer_); }
    void drawLast(const DrawList& blended) override { last_ = &blended; }

    std::span<const float> readDepth(const PixelRect& pixels) override { return renderer_.readDepth(pixels); }
    bool takesParts() const override { return !prepass_; }
    double milliseconds() const { return milliseconds_; }
    const DrawList* last() const { return last_; }

private:
    SceneRenderer& renderer_;
    bool prepass_;
    double milliseconds_ = 0;
    const DrawList* last_ = nullptr;
};

TreeOptions treeFor(const PipelineSpec& spec) {
    TreeOptions options = treeOptionsOf(spec.settings);
    options.withLevels = spec.inStage(Stage::Lod) != nullptr;
    return options;
}

/// A GPU drops a single triangle sooner than the CPU could, and `raster`, which `auto` starts with, drops it anyway.
/// Single back faces are worth it only where `detail` takes the clusters apart already.
Settings settingsFor(const PipelineSpec& spec) {
    Settings settings = spec.settings;
    const auto settle = [&](std::string_view name, bool pays) {
        if (settings.choice<SingleTriangles>(name) == SingleTriangles::Auto)
            settings.set(name, static_cast<double>(pays ? SingleTriangles::On : SingleTriangles::Off));
        return settings.choice<SingleTriangles>(name) == SingleTriangles::On;
    };
    const bool pays = gl::driver().software && !spec.automatic && !spec.has(*table().findTechnique("raster"));
    const bool takenApart = settle("detail-triangles", pays) && spec.inStage(Stage::Detail) != nullptr;
    settle("backface-triangles", pays && takenApart);
    return settings;
}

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
      sunTechniques_(sunTechniquesOf(spec_)),
      renderer_(loaded_.renderer()),
      culler_(loaded_.world(), treeFor(spec_), settingsFor(spec_), loaded_.sideTables(), loaded_.workers()) {
    if (spec_.automatic) {
        // Portals keep their walls in full detail, so with levels of detail a trial of them would show in the picture.
        const bool withPortals =
            spec_.inStage(Stage::Lod) == nullptr && cellsComeCheaply(loaded_.scene(), loaded_.sideTables());
        chooser_.emplace(spec_, AutoChooser::Means{withPortals, gl::driver().compute, gl::driver().software});
        loaded_.driverCosts();
    }
    // All that `auto` may try is made now, so that no trial has to. Only the cells that it adds are left until then:
    // they are found in the background.
    for (const TechniqueRow* row : chooser_ ? chooser_->repertoire() : spec_.techniques) {
        if (row->stage != Stage::Cells || spec_.has(*row)) culler_.prepare(*row);
    }
    frame_.timeStages = true;
}

void Pipeline::waitUntilReady() {
    loaded_.sideTables().waitForAll();
    update();
}

void Pipeline::update() {
    loaded_.followOriginal();
    culler_.update();
    renderer_.chunks();
}

void Pipeline::prepare(const View& view, gl::Target& target, const FrameOptions& options) {
    loaded_.seek(view);
    if (Streamer* streamer = loaded_.streamer()) {
        if (loaded_.waiting()) streamer->settle(view, demandOf(spec_, options));
        frame_.withheld = streamer->withheld();
    }
    update();
    target.resize(view.size, nextSpec().needsStencil());
}

void Pipeline::stream(const View& view, const FrameOptions& options, const std::function<void()>& submitOne) {
    Streamer* streamer = loaded_.streamer();
    if (streamer == nullptr || loaded_.waiting()) return submitOne();
    Demand demand = demandOf(spec_, options);
    demand.standIns = true;
    streamer->takeIn(view, demand);
    submitOne();
    streamer->review(view, hierarchy(), [&] { return std::span<const Draw>(frame().draws); });
}

SubmittedFrame Pipeline::submit(const View& view, gl::Target& target, const FrameOptions& options) {
    prepare(view, target, options);
    const PipelineSpec& spec = nextSpec();
    const bool prepass = spec.inStage(Stage::Prepass) != nullptr;
    frame_.logRemovals = options.logRemovals;
    frame_.steps = options.steps;
    settled_ = false;

    // 1. Clear the picture, after any shadow maps.
    beginFrame(renderer_, view_.emplace(view), target, options, sunTechniques_);
    frame_.narrowSky = renderer_.usesSkyArea();

    // 2. Cull, and draw the solid surfaces as they are found.
    const Stopwatch culling;
    RendererSink sink(renderer_, prepass);
    culler_.cull(view, spec.techniques, frame_, &sink);
    FrameTimes times{.cullMs = culling.milliseconds() - sink.milliseconds()};

    // 3. After a prepass, shade what stayed visible. Then the light, the sky and the blended surfaces.
    Stopwatch finishing;
    if (prepass && sink.last() == nullptr) {
        glDepthFunc(GL_EQUAL);
        frame_.counts.draws += renderer_.draw({frame_.draws});
        glDepthFunc(GL_GREATER);
        frame_.counts.cpuMs[Stage::Prepass] = sink.milliseconds();
    }
    times.submitMs = sink.milliseconds() + finishing.milliseconds();
    if (options.withEffects()) options.effects->light();
    finishing.lap();
    frame_.counts.draws += renderer_.finish(sink.last() != nullptr ? *sink.last() : DrawList{frame_.draws}, frame_.sky);
    times.submitMs += finishing.milliseconds();
    EffectsCost effects = options.withEffects() ? options.effects->end() : EffectsCost();
    shadowCounts_ = effects.shadows;
    culler_.review();

    const bool withOcclusion = std::ranges::count(culler_.ran(), Stage::Occlusion, &TechniqueRow::stage) > 0;
    shareOutTime(frame_.counts, times.cullMs, withOcclusion);
    SubmittedFrame submitted{times, culler_.pendingCounts(frame_), {}, std::move(effects)};
    if (chooser_) {
        const bool complete = culler_.ran().size() == spec.techniques.size();
        submitted.ticket = chooser_->submitted(submitted.counts.soFar(), complete, loaded_.driverCosts().at(view.size));
    }
    return submitted;
}

void Pipeline::report(const AutoChooser::Ticket& ticket, const FrameSample& sample) {
    if (chooser_ && view_) chooser_->record(ticket, sample, loaded_.driverCosts().at(view_->size));
}

Counts Pipeline::counts() {
    return settled_ ? frame_.counts : culler_.pendingCounts(frame_).complete();
}

const Frame& Pipeline::frame() {
    if (!std::exchange(settled_, true)) culler_.settle(frame_);
    return frame_;
}

bool Pipeline::ran(const TechniqueRow& row) const {
    return std::ranges::count(culler_.ran(), &row) > 0;
}

Demand demandOf(const PipelineSpec& spec, const FrameOptions& options) {
    Demand demand;
    if (spec.inStage(Stage::Lod) != nullptr) demand.pixels = static_cast<float>(spec.settings.number("lod-pixels"));
    // What is out of sight casts shadows by its stand-ins, which must be the same for every pipeline.
    demand.standIns = demand.pixels || options.withEffects();
    if (!spec.automatic && !spec.oracle && spec.inStage(Stage::Occlusion) == nullptr && !options.withEffects())
        demand.reach = spec.inStage(Stage::Frustum) != nullptr ? Demand::Reach::Frustum : Demand::Reach::Everything;
    if (options.look == Look::Plain) demand.textures = Demand::Textures::None;
    if (options.withEffects()) demand.textures = Demand::Textures::All;
    return demand;
}

std::vector<const TechniqueRow*> sunTechniquesOf(const PipelineSpec& spec) {
    // A GPU draws depth alone sooner than the CPU could find what is hidden.
    if (spec.automatic || spec.oracle)
        return parsePipeline(gl::driver().software ? "frustum,raster" : "frustum").techniques;
    std::vector<const TechniqueRow*> rows = parsePipeline("frustum,raster").techniques;
    std::erase_if(rows, [&](const TechniqueRow* row) { return !spec.has(*row); });
    return rows;
}

void beginFrame(SceneRenderer& renderer, const View& view, gl::Target& target, const FrameOptions& options,
                std::span<const TechniqueRow* const> sunTechniques) {
    if (options.withEffects()) {
        options.effects->begin(renderer, view, target, {options.quality, sunTechniques, options.pass});
    } else {
        renderer.begin(view, target, options.look);
        renderer.clear();
    }
}

FrameTimes drawAndWait(Pipeline& pipeline, const View& view, gl::Target& target, const FrameOptions& options) {
    // Moving things, and making the trees and the techniques' tables follow them, is part of the frame.
    double movingMs = pipeline.loaded().seek(view);
    if (const Stopwatch following; movingMs > 0) {
        pipeline.update();
        movingMs += following.milliseconds();
    }
    pipeline.prepare(view, target, options);
    const Stopwatch whole;
    const SubmittedFrame submitted = pipeline.submit(view, target, options);
    gl::waitForGpu();
    FrameTimes times = submitted.times;
    times.frameMs = whole.milliseconds();
    times.effectsMs = submitted.effects.milliseconds();
    if (pipeline.spec().automatic) {
        pipeline.report(submitted.ticket,
                        {times.withoutEffectsMs(), times.cullMs, submitted.counts.complete(), times.frameMs});
        times.frameMs = whole.milliseconds();  // Choosing is part of the price.
    }
    times.frameMs += movingMs;
    times.cullMs += movingMs;
    return times;
}

}  // namespace sightline
