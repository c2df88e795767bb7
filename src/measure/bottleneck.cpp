#include "measure/bottleneck.h"

#include <algorithm>
#include <numeric>

#include "base/stopwatch.h"

namespace sightline {
namespace {

/// Of each side. It leaves a sixty-fourth of the pixels.
constexpr int kShrink = 8;

/// Each trial's least time counts: the first round pays for new storage, and any may be interrupted.
constexpr int kRounds = 3;
constexpr int kTrials = 3;

}  // namespace

std::string_view limitName(Limit limit) {
    constexpr std::array<std::string_view, kLimits.size()> kNames = {"fill", "geometry", "transfer", "CPU", "waiting"};
    return kNames[static_cast<size_t>(limit)];
}

std::string_view limitAdvice(Limit limit) {
    constexpr std::array<std::string_view, kLimits.size()> kAdvice = {
        "Most of the time goes into pixels. More culling gains little; a smaller window or the prepass may.",
        "Most of the time goes into triangles. More culling, or level of detail, should pay.",
        "Most of the time goes into handing draws to the driver. Fewer and larger draws should pay.",
        "Most of the time goes into culling itself. A cheaper technique, or larger leaves, may pay.",
        "Most of the time goes into asking the GPU and waiting for its answers. Try a technique with fewer waits."};
    return kAdvice[static_cast<size_t>(limit)];
}

Bottleneck::Bottleneck(const BottleneckTrials& trials) {
    // Each trial does part of the work of the one before, whatever noise says.
    const double full = std::min(trials.full, trials.frame);
    const double small = std::min(trials.small, full);
    const double upload = std::min(trials.upload, small);
    const double waiting = trials.waited ? std::max(0.0, trials.frame - full - trials.cpu) : 0;
    ms = {full - small, small - upload, upload, trials.cpu, waiting};
}

double Bottleneck::share(Limit limit) const {
    const double total = std::accumulate(ms.begin(), ms.end(), 0.0);
    return total > 0 ? ms[static_cast<size_t>(limit)] / total : 0;
}

Limit Bottleneck::largest() const {
    return kLimits[std::ranges::max_element(ms) - ms.begin()];
}

BottleneckExperiment::BottleneckExperiment(Pipeline& pipeline, const View& view, Look look)
    : renderer_(pipeline.renderer()),
      view_(view),
      smallView_(pipeline.loaded().view(view.camera, glm::max(view.size / kShrink, 1), view.faces)),
      look_(look),
      draws_(pipeline.frame().draws) {}

void BottleneckExperiment::observe(const FrameTimes& times, const Counts& counts) {
    // As with the trials, the quickest counts: a slow one compiled a shader, or was interrupted.
    if (trials_.frame > 0 && times.withoutEffectsMs() >= trials_.frame) return;
    trials_.frame = times.withoutEffectsMs();
    trials_.waited = counts.waits > 0;
    trials_.cpu = std::max(0.0, times.cullMs - (trials_.waited ? counts.cpuMs[Stage::Occlusion] : 0));
}

bool BottleneckExperiment::step() {
    const auto keepLeast = [&](double& least, double ms) { least = step_ < kTrials ? ms : std::min(least, ms); };
    gl::waitForGpu();
    if (step_ % kTrials == 0) keepLeast(trials_.full, timeDraws(view_, target_));
    if (step_ % kTrials == 1) keepLeast(trials_.small, timeDraws(smallView_, smallTarget_));
    if (step_ % kTrials == 2) keepLeast(trials_.upload, timeUpload());
    return ++step_ >= kRounds * kTrials;
}

double BottleneckExperiment::timeDraws(const View& view, gl::Target& target) {
    target.resize(view.size);
    const Stopwatch watch;
    renderer_.begin(view, target, look_);
    renderer_.clear();
    renderer_.draw({draws_});
    renderer_.finish(draws_);
    gl::waitForGpu();
    return watch.milliseconds();
}

double BottleneckExperiment::timeUpload() {
    const Stopwatch watch;
    for (const Selection selection : {Selection::Solid, Selection::Blended}) {
        packet_.load(renderer_.chunks(), view_, {draws_}, selection);
    }
    gl::waitForGpu();
    return watch.milliseconds();
}

}  // namespace sightline
