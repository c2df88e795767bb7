#include "app/window/still_overlay.h"

namespace sightline {

StillOverlay::StillOverlay(Pipeline& pipeline, const ViewRow& view, ViewMethod* method, Faces faces)
    : state_{{.pipeline = pipeline.spec(), .view = &view, .faces = faces}} {
    ui::Readouts& readouts = state_.readouts;
    readouts.main = {.pipeline = &pipeline, .automatic = pipeline.spec().automatic};
    readouts.method = method;
    readouts.sceneNames = {pipeline.loaded().scene().name};
    readouts.hasMoved = true;
}

void StillOverlay::addFrame(const View& view, gl::Target& target, const FrameTimes& times, bool shown) {
    ui::Side& side = state_.readouts.main;
    side.area = {{0, 0}, view.size};
    side.meter.add(times, side.pipeline->frame().counts, 1);
    if (!shown || side.pipeline->chosen().exact()) return;
    const Look look = state_.controls.view->look;
    state_.readouts.error = errorProbe_.measure(*side.pipeline, view, look, target);
    side.pipeline->renderer().begin(view, target, look);  // As the view's method expects to find it.
}

void StillOverlay::draw(gl::Target& target) {
    // The panel is designed for a height of 720, and keeps its share of a larger picture.
    const float scale = static_cast<float>(std::min(target.size().x, target.size().y)) / 720;
    overlay_.setDisplay(target.size(), glm::clamp(scale, 1.0f, 4.0f));
    overlay_.settle(state_);
    target.bind();
    overlay_.draw();
}

}  // namespace sightline
