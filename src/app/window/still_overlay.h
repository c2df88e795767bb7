// The overlay on pictures that are drawn without a window.
#pragma once

#include "app/window/probes.h"
#include "ui/overlay.h"

namespace sightline {

class StillOverlay {
public:
    /// Needs the GL context. The pipeline and the view's method, which may be null, must outlive it.
    StillOverlay(Pipeline& pipeline, const ViewRow& view, ViewMethod* method, Faces faces, const FrameOptions& options);

    /// Call it for every frame, while the target still holds the pipeline's own picture. The error of a lossy pipeline
    /// is measured only for a frame that will be `shown`.
    void addFrame(const View& view, gl::Target& target, const FrameTimes& times, bool shown);

    void draw(gl::Target& target);

private:
    Pipeline& pipeline_;
    ViewMethod* method_;
    FrameOptions options_;
    ui::Controls controls_;
    ui::Snapshot snapshot_;
    ui::Overlay overlay_;
    ErrorProbe errorProbe_;
};

}  // namespace sightline
