// The loop. What the requests do is in viewer_actions.cpp.
#include "app/window/viewer.h"

#include <fmt/format.h>

#include <algorithm>

#include "app/console.h"
#include "base/stopwatch.h"
#include "import/path_file.h"
#include "ui/wording.h"

namespace sightline {
namespace {

constexpr ivec2 kUsualSize{1280, 720};

/// After a longer frame, such as one spent minimised, the camera does not make up for all of it.
constexpr double kLongestStepSeconds = 0.5;

constexpr double kIdleSeconds = 1.0 / 30;  // Between frames while there is no scene, or none to be seen.
constexpr double kTitleSeconds = 0.25;
constexpr double kSavingSeconds = 2;
constexpr double kNoticeSeconds = 4;
constexpr size_t kMostNotices = 4;

std::string titleOf(const ui::State& state) {
    const ui::Readouts& readouts = state.readouts;
    if (readouts.main.pipeline == nullptr) return "Sightline";
    return fmt::format("{} - {} of {} triangles - {} - Sightline", printable(ui::fileName(readouts.sceneNames.front())),
                       ui::grouped(readouts.main.meter.counts().trianglesDrawn),
                       ui::grouped(readouts.main.pipeline->loaded().scene().triangleCount),
                       formatPipeline(state.controls.pipeline));
}

}  // namespace

Viewer::Viewer(Options options) : options_(std::move(options)), preferences_(options_, state_.controls) {
    ui::Controls& controls = state_.controls;
    if (options_.pipelines.size() > 2) {
        throw UsageError("The window takes --cull once, or twice for a split screen. bench compares more.");
    }
    for (const std::string& text : options_.pipelines) {
        controls.pipeline = parsePipeline(text);
        if (controls.pipeline.oracle) throw UsageError("oracle is for bench only.");
    }
    controls.split = options_.pipelines.size() == 2;
    if (controls.split) controls.baseline = parsePipeline(options_.pipelines.front());
    firstView_ = parseView(options_.view.value_or("shaded"));
    controls.view = firstView_.row;
    controls.faces = options_.faces.value_or(Faces::Auto);
    controls.fovDegrees = options_.fovDegrees;
    controls.compare.frames = options_.frames.value_or(controls.compare.frames);
    if (options_.path) firstPath_ = readPath(*options_.path);
    state_.readouts.recent = preferences_.recent();

    open(options_.scene, Arrival::First);  // It loads while the window opens.
    window_.emplace(options_.size.value_or(kUsualSize));
    overlay_ = std::make_unique<ui::Overlay>(&*window_);
    preferences_.remember(valuesOf(state_, window_->windowedSize()));
}

void Viewer::run() {
    Stopwatch clock;
    while (!quitting_ && !window_->closed()) {
        const bool idle = !session_ || window_->pixels().x * window_->pixels().y == 0;
        const std::vector<gl::Event>& events = window_->poll(idle ? kIdleSeconds : 0);
        const double ms = clock.lap();
        state_.readouts.windowMs += (ms - state_.readouts.windowMs) * std::min(1.0, ms / 500);
        frame(events, window_->pixels(), std::min(ms / 1000, kLongestStepSeconds));
        keepHouse(ms / 1000);
    }
    sinceSaving_ = kSavingSeconds;
    keepHouse(0);
}

void Viewer::frame(const std::vector<gl::Event>& events, const ivec2& size, double seconds) {
    // 1. Let the overlay and the keys respond, and do what they ask.
    overlay_->setDisplay(glm::max(size, 1), window_->scale());
    state_.readouts.mapPixels = static_cast<int>(std::lround(ui::kMapSize * window_->scale()));
    const Gestures gestures = input_.handle(events, *overlay_, state_, seconds);
    for (const ui::Request& request : std::exchange(state_.requests, {})) attempt([&] { carryOut(request); });
    if (size.x * size.y == 0) return;
    receiveScene();
    state_.readouts.loading = loader_.task();

    // 2. Draw the scene off screen.
    if (session_) drawScene(gestures, size, seconds);

    // 3. Put it in the window, under the overlay. A card knows its size only from the layout before, so after a slow
    // frame there are two.
    if (seconds > kIdleSeconds) overlay_->layOut(state_, 0);
    overlay_->layOut(state_, seconds);
    if (std::exchange(screenshotWanted_, false)) attempt([&] { saveScreenshot(size); });
    compose(0, size);
    window_->swap();
    window_->setFullScreen(state_.controls.fullScreen);
    window_->setVsync(state_.controls.vsync);
}

void Viewer::drawScene(const Gestures& gestures, const ivec2& size, double seconds) {
    ui::Controls& controls = state_.controls;
    try {
        session_->update(gestures, seconds);
        session_->draw(size, overlay_->coveredWidth(controls), seconds);
    } catch (const std::exception& error) {
        // A tree or a view may not fit in memory. If the plainest frame fails as well, the program ends.
        notify(fmt::format("That could not be drawn, so the switches were reset: {}", error.what()), true);
        controls = {.pipeline = parsePipeline("frustum"), .fullScreen = controls.fullScreen, .vsync = controls.vsync};
        session_->cancelContest();
        session_->update({}, 0);
        session_->draw(size, 0, seconds);
    }
}

void Viewer::compose(GLuint framebuffer, const ivec2& size) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glDisable(GL_FRAMEBUFFER_SRGB);
    if (!session_ || state_.readouts.main.area.size != size) {
        glClearColor(0.13f, 0.15f, 0.18f, 1);
        glClear(GL_COLOR_BUFFER_BIT);
    }
    if (session_) session_->present(framebuffer, size);
    overlay_->draw();
}

void Viewer::keepHouse(double seconds) {
    std::vector<ui::Notice>& notices = state_.readouts.notices;
    for (ui::Notice& notice : notices) notice.age += std::min(seconds, kLongestStepSeconds);
    std::erase_if(notices, [](const ui::Notice& notice) { return !notice.error && notice.age > kNoticeSeconds; });

    sinceTitle_ += seconds;
    if (sinceTitle_ >= kTitleSeconds) {
        sinceTitle_ = 0;
        window_->setTitle(titleOf(state_));
    }
    sinceSaving_ += seconds;
    if (sinceSaving_ >= kSavingSeconds) {
        sinceSaving_ = 0;
        preferences_.remember(valuesOf(state_, window_->windowedSize()));
    }
    if (std::string problem = preferences_.takeProblem(); !problem.empty()) notify(std::move(problem), true);
}

void Viewer::open(const SceneSource& source, Arrival arrival) {
    arrival_ = arrival;
    loader_.start(source);
}

void Viewer::receiveScene() {
    const auto receive = [&] {
        std::optional<Loader::Result> opened = loader_.take();
        if (!opened) return;
        const bool first = arrival_ == Arrival::First;
        const bool inPlace = arrival_ == Arrival::InPlace && session_;
        const bool builtIn = opened->builtIn;
        const Camera start =
            inPlace ? session_->camera() : startingCamera(first ? options_ : Options(), opened->loaded->scene());
        auto next = std::make_unique<Session>(std::move(*opened), start,
                                              first ? firstView_ : ViewChoice{state_.controls.view}, state_);
        if (inPlace && !session_->player().state().isTour && session_->player().state().present) {
            next->player() = session_->player();
        } else if (first && firstPath_) {
            next->player().use(*firstPath_, ui::fileName(options_.path.value_or("")), false);
        } else {
            next->useTour();
        }
        forgetScene();
        session_ = std::move(next);

        ui::Readouts& readouts = state_.readouts;
        readouts.sceneNames = session_->source().names;
        readouts.builtIn = builtIn;
        if (!builtIn) preferences_.addRecent(readouts.sceneNames);
        readouts.recent = preferences_.recent();
        readouts.bookmarks = preferences_.bookmarks(readouts.sceneNames);
        const std::vector<std::string>& warnings = session_->scene().warnings;
        for (const std::string& warning : warnings) tell(printable(warning));
        if (!warnings.empty()) notify(counted(warnings.size(), "warning") + " about this model: see the Scene tab.");
    };
    if (arrival_ == Arrival::First) {
        receive();
    } else {
        attempt(receive);
    }
}

/// Clears all in the state that points into the open scene, or holds only for it.
void Viewer::forgetScene() {
    ui::Readouts& readouts = state_.readouts;
    readouts = {.windowMs = readouts.windowMs,
                .mapPixels = readouts.mapPixels,
                .hasMoved = readouts.hasMoved,
                .notices = std::move(readouts.notices)};
    state_.controls.frozen = false;
    cameraIndex_ = 0;
    bookmarkIndex_ = -1;
}

void Viewer::notify(std::string text, bool error) {
    if (error) tell(printable(text));
    std::vector<ui::Notice>& notices = state_.readouts.notices;
    std::erase_if(notices, [&](const ui::Notice& other) { return other.text == text; });
    if (notices.size() == kMostNotices) notices.erase(notices.begin());
    notices.push_back({std::move(text), error});
}

void Viewer::attempt(const std::function<void()>& work) {
    try {
        work();
    } catch (const std::bad_alloc&) {
        notify("There is not enough memory for that.", true);
    } catch (const std::runtime_error& error) {
        notify(error.what(), true);
    }
}

}  // namespace sightline
