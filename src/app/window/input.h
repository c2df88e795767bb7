// Shares the window's events out among the overlay, the keys' actions and the camera. It works from the events and not
// from how things stand when a frame begins, so nothing that happens during a slow frame is lost.
#pragma once

#include <bitset>
#include <optional>

#include "app/navigation/navigator.h"
#include "ui/overlay.h"

namespace sightline {

/// What one frame's events ask of the camera.
struct Gestures {
    NavigationInput navigation;
    std::optional<vec2> click;  ///< In pixels from the top left.
    std::optional<vec2> doubleClick;

    bool steers() const;
};

class Input {
public:
    /// `seconds` have passed since the last call.
    Gestures handle(const std::vector<gl::Event>& events, ui::Overlay& overlay, ui::State& state, double seconds);

private:
    void onKey(const gl::Event& event, ui::Overlay& overlay, ui::State& state);
    void onButton(const gl::Event& event, ui::Overlay& overlay, ui::State& state);
    void onPointer(const vec2& place, const ui::Readouts& readouts);
    void readKeys();

    Gestures gestures_;
    std::bitset<gl::key::kCount> held_;
    std::bitset<gl::key::kCount> pressed_;  ///< During this frame, if only for a moment.
    std::optional<int> dragging_;           ///< The button that went down over the picture.
    vec2 pointer_{0};
    float dragPixels_ = 0;
    std::optional<vec2> lastClick_;
    double sinceClick_ = 0;
};

}  // namespace sightline
