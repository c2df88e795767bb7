// A pipeline at work on one scene. Pipeline::drawWith() is the whole frame.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "culling/traversal.h"
#include "pipeline/auto_chooser.h"
#include "pipeline/loaded_scene.h"
#include "pipeline/spec.h"

namespace sightline {

struct FrameOptions {
    Look look = Look::Shaded;
    bool logRemovals = false;  ///< See Frame::removals.
    bool timeGpu = false;
};

struct FrameTimes {
    double frameMs = 0;   ///< From the start of culling to the end of glFinish.
    double cullMs = 0;    ///< Traversal, tests and waiting for their answers.
    double submitMs = 0;  ///< Handing the draws to the driver.
    double gpuMs = 0;     ///< By the GPU's own clock, if asked for.
};

class Pipeline {
public:
    /// Starts the side tables that its techniques need, and does not wait for them. Needs the GL context.
    Pipeline(LoadedScene& loaded, PipelineSpec spec);
    Pipeline(const Pipeline&) = delete;
    Pipeline& operator=(const Pipeline&) = delete;
    ~Pipeline();

    /// For commands without a window: returns once every technique that was asked for has its tables.
    void waitUntilReady();

    /// Culls and draws one frame into the target, which takes the view's size, and waits until it is complete.
    FrameTimes draw(const View& view, gl::Target& target, const FrameOptions& options = {});

    /// The last frame's draws and counts. Fetching them from the GPU, where needed, is outside the timing.
    const Frame& frame();

    const PipelineSpec& spec() const { return spec_; }

    /// The spec itself, or the fixed pipeline that `auto` has settled on.
    const PipelineSpec& chosen() const;

    /// A technique of this pipeline, for its status, figures and sketches; null if it has none such.
    const Technique* technique(const TechniqueRow& row) const;

    /// Whether a technique took part in the last frame.
    bool ran(const TechniqueRow& row) const;

    // The frame's indices refer to these. With `lod` they are the levelled scene's, from the first frame that has it.
    const Hierarchy& hierarchy() const { return ground_->hierarchy; }
    SceneRenderer& renderer() { return ground_->renderer; }

    LoadedScene& loaded() { return loaded_; }

private:
    /// What the techniques run on.
    struct Ground {
        Hierarchy hierarchy;
        SceneRenderer& renderer;
        SideTables& sideTables;
        Hierarchy walls;  ///< The same trees with the full scene, for the techniques whose tables are made of that.
        Traversal traversal;
    };

    void standOn(const Hierarchy& hierarchy, SceneRenderer& renderer, SideTables& sideTables);
    bool moveToLevels();
    Technique& obtain(const TechniqueRow& row);
    void beginTechniques(const PipelineSpec& spec);
    FrameTimes drawWith(const PipelineSpec& spec, gl::Target& target, const FrameOptions& options);

    LoadedScene& loaded_;
    PipelineSpec spec_;
    std::shared_ptr<const TopTree> topTree_;
    std::optional<Pending<LevelledScene>> awaitedLevels_;
    std::unique_ptr<Ground> ground_;
    std::map<const TechniqueRow*, std::unique_ptr<Technique>> techniques_;

    std::optional<AutoChooser> chooser_;
    DriverCosts costs_;
    ivec2 costsSize_{0};  ///< Of the picture that the costs were measured in.

    std::optional<View> view_;
    std::vector<const TechniqueRow*> ran_;
    std::vector<ActiveFilter> filters_;
    Occlusion* occlusion_ = nullptr;
    LodSelector* lod_ = nullptr;
    Frame frame_;
    bool settled_ = true;
    gl::Query gpuTimer_;
};

}  // namespace sightline
