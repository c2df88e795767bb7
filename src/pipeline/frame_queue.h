// Frames in flight: the CPU culls the next frame while the GPU draws the last. How each went is known a little later.
#pragma once

#include <deque>
#include <vector>

#include "base/stopwatch.h"
#include "pipeline/pipeline.h"

namespace sightline {

struct FinishedFrame {
    /// `frameMs` is the time from one frame to the next that this frame allows.
    FrameTimes times;
    Counts counts;
    bool trial = false;  ///< `auto` only tried something with it.
};

class FrameQueue {
public:
    /// More would only add lag.
    static constexpr size_t kMostInFlight = 2;

    /// Waits only while the queue is full. The pipeline must last until the frame has finished, or the queue is gone.
    void submit(Pipeline& pipeline, const View& view, gl::Target& target, const FrameOptions& options = {});

    /// The frames that have finished since the last call, oldest first. This does not wait.
    std::vector<FinishedFrame> take();

    /// The same after waiting for all.
    std::vector<FinishedFrame> drain();

private:
    struct InFlight {
        Pipeline* pipeline = nullptr;
        GLint64 submittedAt = 0;  ///< On the GPU's clock, as the two stamps are.
        gl::Query begun;
        gl::Query ended;
        SubmittedFrame frame;
        double wallMs = 0;
        gl::Fence fence;
    };

    void retireOldest();

    std::deque<InFlight> inFlight_;
    std::vector<FinishedFrame> finished_;
    Stopwatch sinceSubmit_;
    GLint64 lastEnd_ = 0;
};

}  // namespace sightline
