// The quality best: a picture that is refined pass by pass, and then is finished. Each pass is a whole frame of the
// pipeline, shifted by a part of a pixel and culled like any other. The first passes gather ambient occlusion and sky
// light. The rest are lit by those and by one point of the sun's disc each, and their mean is the picture.
#pragma once

#include <functional>
#include <optional>

#include "pipeline/pipeline.h"

namespace sightline {

class Still {
public:
    /// Is called after each pass, while the target and the pipeline hold it.
    using Witness = std::function<void(const View& shifted, const gl::Target& target)>;

    /// Forgets the last picture. The effects must outlive the passes.
    void start(const View& view, const Quality& quality, Effects& effects);

    /// Draws the next pass, and does not wait for it. `picture` is left alone until there are enough passes to improve
    /// on a frame of good. It must be of the view's size, and the same for all steps.
    void step(Pipeline& pipeline, gl::Target& picture, const Witness& witness = {});

    /// From 0 to 1.
    double completion() const { return static_cast<double>(done_) / (gatheringPasses_ + kShadingPasses); }

private:
    static constexpr int kShadingPasses = 16;
    static constexpr int kGatheringPasses = 12;

    void blend(const gl::Target& from, const gl::Target& onto, float share, bool encoded);

    std::optional<View> view_;
    FrameOptions options_;
    int gatheringPasses_ = 0;
    int done_ = 0;
    ScreenPasses passes_;
    gl::Target pass_;
    gl::Target mean_{GL_RGBA16F};  ///< In linear light.
};

}  // namespace sightline
