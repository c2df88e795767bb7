#include "app/window/window.h"

#include "app/window/viewer.h"
#include "base/files.h"

namespace sightline {

bool displayAvailable() {
    return gl::Window::available();
}

int runWindow(const Options& options) {
    Viewer(options).run();
    return 0;
}

void drawOverlay(Pipeline& pipeline, const ViewRow& view, ViewMethod* method, Faces faces,
                 std::span<const FrameTimes> times, gl::Target& target) {
    ui::State state{{.pipeline = pipeline.spec(), .view = &view, .faces = faces}};
    ui::Readouts& readouts = state.readouts;
    readouts.main = {.pipeline = &pipeline, .automatic = pipeline.spec().automatic, .area = {{0, 0}, target.size()}};
    for (const FrameTimes& frame : times) readouts.main.meter.add(frame, pipeline.frame().counts, 1);
    readouts.method = method;
    readouts.sceneNames = {pipeline.loaded().scene().name};
    readouts.hasMoved = true;

    // The panel is designed for a height of 720, and keeps its share of a larger picture.
    ui::Overlay overlay;
    overlay.setDisplay(target.size(),
                       glm::clamp(static_cast<float>(std::min(target.size().x, target.size().y)) / 720, 1.0f, 4.0f));
    overlay.settle(state);
    target.bind();
    overlay.draw();
}

void applyConfig(Options& options) {
    if (!options.config) return;
    const std::string path = *options.config;
    readFile(path);  // Only the window may start with no file.
    fillOptions(options, ConfigFile::read(path), path);
}

}  // namespace sightline
