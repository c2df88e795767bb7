#include "app/window/session.h"

#include "base/stopwatch.h"
#include "spatial/tour/tour.h"
#include "ui/switches.h"

namespace sightline {
namespace {

static_assert(static_cast<int>(ui::Movement::Orbit) == static_cast<int>(MoveMode::Orbit) &&
              static_cast<int>(ui::Movement::Walk) == static_cast<int>(MoveMode::Walk));

/// A Compare run draws for this long between two looks at the window.
constexpr double kContestSliceMs = 40;

}  // namespace

Session::Session(Loader::Result opened, const Camera& start, const ViewChoice& view, ui::State& state)
    : state_(state),
      opened_(std::move(opened)),
      navigator_(opened_.loaded->hierarchy(), start),
      picture_(*opened_.loaded, state, view) {}

void Session::useTour() {
    player_.use(scene().tour, "Tour", !scene().tour.empty());
    if (!scene().tour.empty()) return;
    tour_ = opened_.loaded->sideTables().request<Path>(
        "tour", "Making a tour", [&opened = scene()](Progress& progress) { return makeTour(opened, progress); });
}

void Session::update(const Gestures& gestures, double seconds) {
    if (player_.state().present || player_.state().recording) tour_.reset();
    if (tour_ && tour_->get() != nullptr) player_.use(*tour_->get(), "Tour", true);
    if (!benchmark_) move(gestures, seconds);
    picture_.follow();

    ui::Readouts& readouts = state_.readouts;
    readouts.path = player_.state();
    readouts.speed = navigator_.speed();
    readouts.fovDegrees = camera().fovDegrees;
    readouts.hasMoved = readouts.hasMoved || gestures.steers() || readouts.path.playing || state_.controls.frozen;
}

void Session::move(const Gestures& gestures, double seconds) {
    const auto mode = static_cast<MoveMode>(state_.controls.movement);
    if (mode != navigator_.mode()) navigator_.setMode(mode);
    if (gestures.steers()) player_.pause();
    if (gestures.click) picture_.pickAt(*gestures.click);
    if (gestures.doubleClick) {
        if (const std::optional<Ray> ray = picture_.rayAt(*gestures.doubleClick)) navigator_.goTo(*ray);
        state_.readouts.pick.reset();
    }
    if (!player_.state().playing) navigator_.update(gestures.navigation, seconds);
    if (const std::optional<Camera> onPath = player_.advance(navigator_.camera(), seconds))
        navigator_.setCamera(*onPath);
}

Camera Session::camera() const {
    Camera camera = navigator_.camera();
    camera.fovDegrees = state_.controls.fovDegrees.value_or(camera.fovDegrees);
    return camera;
}

void Session::goTo(const Camera& camera) {
    player_.pause();
    navigator_.setCamera(camera);
}

void Session::draw(const ivec2& window, int covered, double seconds) {
    if (benchmark_) stepContest();
    // The overlay reads the pipeline's last frame, so a new pipeline needs one even during a Compare run.
    if (!benchmark_ || !state_.readouts.main.meter.steady()) picture_.draw(camera(), window, covered, seconds);
}

void Session::present(GLuint framebuffer, const ivec2& window) const {
    if (benchmark_ && benchmark_->picture().size().x > 0) {
        blit(benchmark_->picture(), framebuffer, window.y, {{0, 0}, window});
    } else {
        picture_.present(framebuffer, window.y);
    }
}

void Session::startContest() {
    if (benchmark_) return;
    const ui::Controls& controls = state_.controls;
    entries_ = ui::contestEntries(state_);
    Plan plan{.pipelines = pipelinesOf(entries_), .faces = controls.faces, .repeats = 1, .timingOnly = true};
    if (plan.pipelines.empty()) throw UsageError("Tick at least one pipeline to compare.");
    if (!player_.state().present) throw UsageError("Compare needs a path: wait for the tour, or record or load one.");

    const ui::Area& area = state_.readouts.main.area;
    plan.size = area.corner + area.size;
    plan.cameras = player_.path().frames(controls.compare.frames);
    plan.framesEachTurn = plan.cameras.size();  // The user is watching, and short turns would stutter.
    for (Camera& each : plan.cameras) each.fovDegrees = controls.fovDegrees.value_or(each.fovDegrees);
    if (controls.view->make == nullptr) plan.view.row = controls.view;
    benchmark_ = std::make_unique<Benchmark>(*opened_.loaded, std::move(plan));
    player_.pause();
    state_.readouts.contest.reset();
    state_.readouts.comparing = ui::Task{"Comparing"};
}

void Session::stepContest() {
    Progress progress;
    glFinish();  // The last swap is not the first frame's work.
    for (const Stopwatch slice; slice.milliseconds() < kContestSliceMs;) {
        if (benchmark_->step(progress)) continue;
        state_.readouts.contest = judgeContest(entries_, report_.emplace(benchmark_->report()).runs);
        return cancelContest();
    }
    state_.readouts.comparing = ui::Task{"Comparing", progress.step(), benchmark_->fraction()};
}

void Session::cancelContest() {
    benchmark_.reset();
    state_.readouts.comparing.reset();
}

}  // namespace sightline
