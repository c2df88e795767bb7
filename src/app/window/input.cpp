#include "app/window/input.h"

#include "ui/keys.h"

namespace sightline {
namespace {

using Kind = gl::Event::Kind;

/// A hand that clicks moves a little.
constexpr float kClickPixels = 5;
constexpr double kDoubleClickSeconds = 0.35;

/// A drag over the window's height turns by this many fields of view: a full turn takes about three strokes across.
constexpr float kTurnGain = 1.5f;

}  // namespace

bool Gestures::steers() const {
    return navigation.move != vec3(0) || navigation.turn != vec2(0) || navigation.pan != vec2(0) || doubleClick;
}

Gestures Input::handle(const std::vector<gl::Event>& events, ui::Overlay& overlay, double seconds) {
    gestures_ = {};
    pressed_.reset();
    for (const gl::Event& event : events) {
        // The overlay has to know what is under the pointer before a button or the wheel acts there.
        if (event.kind == Kind::Button || event.kind == Kind::Wheel) layOut(overlay, 0);
        if (event.kind == Kind::Wheel && !overlay.wantsPointer()) gestures_.navigation.wheel += event.value.y;
        if (event.kind == Kind::Key) onKey(event, overlay);
        if (event.kind == Kind::Button) onButton(event, overlay);
        if (event.kind == Kind::Pointer) onPointer(event.value);
        if (event.kind == Kind::Drop) execute_(ui::command::Open{{event.files}});
        overlay.feed(event);
        if (event.kind == Kind::Key || event.kind == Kind::Button) layOut(overlay, 0);
    }
    readKeys();
    // Events have no times, so the frame during which a second click came is not counted against it.
    sinceClick_ = gestures_.click ? 0 : sinceClick_ + seconds;
    return gestures_;
}

void Input::layOut(ui::Overlay& overlay, double seconds) const {
    for (const ui::Command& command : overlay.layOut(controls_, snapshot_, seconds)) execute_(command);
}

void Input::onKey(const gl::Event& event, const ui::Overlay& overlay) {
    const bool inDialog = controls_.dialog != ui::Dialog::None;
    const bool ours = event.down && !inDialog && !overlay.wantsKeys();
    held_[event.code] = ours && !event.control;
    if (held_[event.code]) pressed_.set(event.code);
    if (inDialog && event.down && event.code == gl::key::kEscape) execute_(ui::command::ShowDialog{{ui::Dialog::None}});
    if (!ours) return;
    if (const ui::Binding* binding = ui::findBinding(event)) execute_(binding->command);
}

void Input::onButton(const gl::Event& event, const ui::Overlay& overlay) {
    if (event.down && !dragging_ && !overlay.wantsPointer()) {
        dragging_ = event.code;
        dragPixels_ = 0;
        if (controls_.keySheet) execute_(ui::command::Toggle{{&ui::Controls::keySheet}});
    }
    if (event.down || dragging_ != event.code) return;
    dragging_.reset();
    if (event.code != gl::kLeftButton || dragPixels_ > kClickPixels) return;
    const bool soon = gestures_.click || sinceClick_ < kDoubleClickSeconds;
    if (lastClick_ && soon && glm::distance(*lastClick_, pointer_) <= kClickPixels) {
        gestures_.doubleClick = std::exchange(lastClick_, std::nullopt);
        gestures_.click.reset();
    } else {
        gestures_.click = lastClick_ = pointer_;
    }
}

void Input::onPointer(const vec2& place) {
    const vec2 step = place - std::exchange(pointer_, place);
    if (!dragging_) return;
    dragPixels_ += glm::length(step);
    if (dragPixels_ <= kClickPixels) return;
    const vec2 heights = vec2(step.x, -step.y) / static_cast<float>(snapshot_.picture.main.area.size.y);
    if (dragging_ == gl::kMiddleButton) {
        gestures_.navigation.pan += heights;
    } else {
        gestures_.navigation.turn +=
            heights * kTurnGain * static_cast<float>(glm::radians(snapshot_.session.fovDegrees));
    }
}

void Input::readKeys() {
    using namespace gl::key;
    const std::bitset<kCount> down = held_ | pressed_;
    const auto axis = [](bool more, bool less) { return static_cast<float>(int{more} - int{less}); };
    NavigationInput& navigation = gestures_.navigation;
    navigation.move = {axis(down['D'] || down[kRight], down['A'] || down[kLeft]), axis(down['E'], down['Q']),
                       axis(down['W'] || down[kUp], down['S'] || down[kDown])};
    navigation.run = down[kLeftShift] || down[kRightShift];
    navigation.jump = down[kSpace];
    navigation.throughWalls = down['Z'];
}

}  // namespace sightline
