// Shares the window's events out among the overlay, the keys' commands and the camera. It works from the events and not
// from how things stand when a frame begins, so nothing that happens during a slow frame is lost.
#pragma once

#include <bitset>
#include <functional>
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
    using CommandSink = std::function<void(const ui::Command&)>;

    /// The controls and the snapshot must outlive it. Commands go to `execute` as they arise, so that each event meets
    /// the controls as the last one left them.
    Input(const ui::Controls& controls, const ui::Snapshot& snapshot, CommandSink execute)
        : controls_(controls), snapshot_(snapshot), execute_(std::move(execute)) {}

    /// `seconds` have passed since the last call.
    Gestures handle(const std::vector<gl::Event>& events, ui::Overlay& overlay, double seconds);

    /// Lays the overlay out, and has its commands carried out.
    void layOut(ui::Overlay& overlay, double seconds) const;

private:
    void onKey(const gl::Event& event, const ui::Overlay& overlay);
    void onButton(const gl::Event& event, const ui::Overlay& overlay);
    void onPointer(const vec2& place);
    void readKeys();

    const ui::Controls& controls_;
    const ui::Snapshot& snapshot_;
    CommandSink execute_;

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
