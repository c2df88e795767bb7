#include "measure/oracle.h"

#include "base/stopwatch.h"

namespace sightline {

FrameTimes Oracle::draw(const View& view, const Frame& visible, gl::Target& target, Look look) {
    frame_ = visible;
    target.resize(view.size);
    solid_.load(renderer_.scene(), view, frame_.draws, Selection::Solid);
    blended_.load(renderer_.scene(), view, frame_.draws, Selection::Blended);
    glFinish();

    FrameTimes times;
    const Stopwatch whole;
    renderer_.begin(view, target, look);
    renderer_.clear();
    frame_.counts.draws = renderer_.issue(solid_);
    frame_.counts.draws += renderer_.finish(blended_);
    times.submitMs = whole.milliseconds();
    glFinish();
    times.frameMs = whole.milliseconds();
    return times;
}

}  // namespace sightline
