// The limit for any culling: the time to draw the exact visible set, with none counted for finding it.
#pragma once

#include "pipeline/pipeline.h"

namespace sightline {

class Oracle {
public:
    explicit Oracle(SceneRenderer& renderer) : renderer_(renderer) {}

    /// Draws a frame from VisibleSetFinder. Its index buffer and commands are ready before the clock starts, which then
    /// runs as in Pipeline::draw(): from the clear to the end of glFinish.
    FrameTimes draw(const View& view, const Frame& visible, gl::Target& target, Look look);

    const Frame& frame() const { return frame_; }

private:
    SceneRenderer& renderer_;
    Frame frame_;
    DrawPacket solid_;
    DrawPacket blended_;
};

}  // namespace sightline
