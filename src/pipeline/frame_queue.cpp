#include "pipeline/frame_queue.h"

#include <algorithm>

#include "gl/driver.h"

namespace sightline {
namespace {

/// A longer pause between two frames is no time in which `auto` could have learnt anything.
constexpr double kLongestPauseMs = 50;

GLint64 stampOf(const gl::Query& query) {
    GLint64 nanoseconds = 0;
    glGetQueryObjecti64v(query, GL_QUERY_RESULT, &nanoseconds);
    return nanoseconds;
}

double millisecondsBetween(GLint64 from, GLint64 to) {
    return static_cast<double>(std::max<GLint64>(to - from, 0)) * 1e-6;
}

}  // namespace

void FrameQueue::submit(Pipeline& pipeline, const View& view, gl::Target& target, const FrameOptions& options) {
    if (inFlight_.size() == kMostInFlight) retireOldest();
    pipeline.prepare(view, target);
    GLint64 now = 0;
    if (gl::driver().software) glGetInteger64v(GL_TIMESTAMP, &now);  // With a GPU this call may be a round trip.
    gl::Query begun;
    gl::Query ended;
    target.bind();
    glQueryCounter(begun, GL_TIMESTAMP);
    SubmittedFrame frame = pipeline.submit(view, target, options);
    glQueryCounter(ended, GL_TIMESTAMP);
    inFlight_.push_back({&pipeline, now, std::move(begun), std::move(ended), std::move(frame), sinceSubmit_.lap()});
    glFlush();
}

std::vector<FinishedFrame> FrameQueue::take() {
    while (!inFlight_.empty() && inFlight_.front().fence.passed()) retireOldest();
    return std::exchange(finished_, {});
}

std::vector<FinishedFrame> FrameQueue::drain() {
    while (!inFlight_.empty()) retireOldest();
    return take();
}

void FrameQueue::retireOldest() {
    const InFlight oldest = std::move(inFlight_.front());
    inFlight_.pop_front();
    oldest.fence.wait();
    const GLint64 end = stampOf(oldest.ended);
    FrameTimes times = oldest.frame.times;
    times.gpuMs = millisecondsBetween(stampOf(oldest.begun), end);

    // A GPU works beside the CPU, so the slower of the two sets the pace. A software driver shares its cores.
    const GLint64 start = std::max(oldest.submittedAt, std::exchange(lastEnd_, end));
    times.frameMs = std::max(times.cpuMs(), gl::driver().software ? millisecondsBetween(start, end) : times.gpuMs);

    const Counts counts = oldest.frame.counts.complete();
    const double wallMs = std::clamp(oldest.wallMs, times.frameMs, times.frameMs + kLongestPauseMs);
    oldest.pipeline->report(oldest.frame.ticket, {times.frameMs, times.cullMs, counts, wallMs});
    finished_.push_back({times, counts, oldest.frame.ticket.challenger});
}

}  // namespace sightline
