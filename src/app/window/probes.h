// Measurements that cost frames of their own: the baseline's time in this view, a lossy pipeline's error and the
// bottleneck. They wait for the GPU, so they are made when the camera comes to rest, and only seldom while it moves.
#pragma once

#include <memory>

#include "pipeline/pipeline.h"
#include "ui/controls.h"
#include "ui/snapshot.h"

namespace sightline {

/// Compares a pipeline's picture with that of an exact one.
class ErrorProbe {
public:
    /// The pipeline has just drawn `view` into the target. The error is that of the quality fast, since effects would
    /// spread it. One probe serves one scene.
    ui::PictureError measure(Pipeline& pipeline, const View& view, const FrameOptions& options,
                             const gl::Target& target);

private:
    std::unique_ptr<Pipeline> exact_;
    gl::Target reference_;
};

/// Its results go into the snapshot that it is given.
class Probes {
public:
    struct Drawing {
        Pipeline* pipeline = nullptr;
        FrameOptions options;
    };

    void pipelineChanged(ui::PictureSnapshot& shown);

    /// `ms` is the new baseline's time in the present view, if that is known.
    void baselineChanged(ui::PictureSnapshot& shown, std::optional<double> ms);

    /// Call it when `present` has just drawn `view` into the target; `baseline` may lack a pipeline. It does at most
    /// one piece of work.
    void update(const ui::Controls& controls, ui::PictureSnapshot& shown, const Drawing& present,
                const Drawing& baseline, const View& view, const gl::Target& target, double seconds);

    /// Whether all that is shown has been measured in the present view.
    bool settled() const { return settled_; }

private:
    struct Schedule {
        bool fresh = false;  ///< It was measured in the present view.
        double waitSeconds = 0;

        void done(double costMs);
    };

    void watch(const View& view, Look look, double seconds);
    bool due(const Schedule& schedule) const;
    void timeBaseline(const Drawing& baseline, ui::Meter& meter, const View& view);

    std::optional<View> lastView_;
    Look look_ = Look::Shaded;
    double restSeconds_ = 0;
    int framesOfPipeline_ = 0;
    PipelineSpec chosen_;
    uint64_t worldChanges_ = 0;
    bool settled_ = false;

    Schedule baseline_;
    Schedule error_;
    Schedule bottleneck_;
    double baselineMs_ = 0;
    uint64_t errorTriangles_ = 0;  ///< Drawn in the frame whose error was measured.
    ErrorProbe errorProbe_;
    std::unique_ptr<BottleneckExperiment> experiment_;
    gl::Target scratch_;
};

}  // namespace sightline
