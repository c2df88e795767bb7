#include "app/window/refiner.h"

#include "base/stopwatch.h"

namespace sightline {
namespace {

/// Long enough not to take a pause between two moves for a rest, and for the frame time to be of this view.
constexpr double kQuietSeconds = 0.45;
constexpr double kTurnMs = 10;

bool sameSubject(const Refiner::Subject& a, const Refiner::Subject& b) {
    return a.view.showsSameAs(b.view) && a.quality == b.quality && a.lossyPipeline == b.lossyPipeline &&
           a.worldChanges == b.worldChanges;
}

}  // namespace

void Refiner::watch(const std::optional<Subject>& subject, double seconds) {
    if (subject && subject_ && sameSubject(*subject, *subject_)) {
        quietSeconds_ += seconds;
        return;
    }
    subject_ = subject;
    quietSeconds_ = 0;
    started_ = false;
}

bool Refiner::wantsTurn(bool hurry) const {
    return !finished() && (hurry || quietSeconds_ >= kQuietSeconds);
}

void Refiner::step(LoadedScene& loaded, const PipelineSpec& spec, Effects& effects) {
    if (!subject_) return;
    if (!pipeline_ || pipeline_->spec() != spec) pipeline_ = std::make_unique<Pipeline>(loaded, spec);
    if (!std::exchange(started_, true)) {
        still_.start(subject_->view, subject_->quality, effects);
        drawAndWait(*pipeline_, subject_->view, picture_, {.effects = &effects, .quality = subject_->quality});
        return;
    }
    for (const Stopwatch turn; still_.completion() < 1 && turn.milliseconds() < kTurnMs; gl::waitForGpu())
        still_.step(*pipeline_, picture_);
}

}  // namespace sightline
