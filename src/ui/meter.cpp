#include "ui/meter.h"

namespace sightline::ui {
namespace {

/// Digits that change faster than this are a blur.
constexpr double kMomentSeconds = 0.3;

}  // namespace

Meter Meter::sinceMark() const {
    Meter result = *this;
    for (size_t i = 0; i < history_.size(); ++i) {
        if (i == 0 || history_[i].marked) result.history_ = {};
        result.history_.add({history_[i].ms});
    }
    return result;
}

void Meter::add(const FrameTimes& times, const Counts& counts, double seconds) {
    history_.add({static_cast<float>(times.frameMs), fresh_ && history_.size() > 0});
    sum_.frameMs += times.frameMs;
    sum_.cullMs += times.cullMs;
    sum_.submitMs += times.submitMs;
    sum_.gpuMs += times.gpuMs;
    sum_.effectsMs += times.effectsMs;
    for (const Stage stage : kStages) stageSum_[stage] += counts.cpuMs[stage];
    ++frames_;
    seconds_ += seconds;
    if (!fresh_ && seconds_ < kMomentSeconds) return;

    shownTimes_ = {sum_.frameMs / frames_, sum_.cullMs / frames_, sum_.submitMs / frames_, sum_.gpuMs / frames_,
                   sum_.effectsMs / frames_};
    shownCounts_ = counts;
    for (const Stage stage : kStages) shownCounts_.cpuMs[stage] = stageSum_[stage] / frames_;
    mark();
    fresh_ = false;
}

void Meter::mark() {
    sum_ = {};
    stageSum_ = {};
    frames_ = 0;
    seconds_ = 0;
    fresh_ = true;
}

}  // namespace sightline::ui
