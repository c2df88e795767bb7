// The parts of the overlay. Each lays itself out from the State in every frame.
#pragma once

#include "ui/keys.h"
#include "ui/painter.h"
#include "ui/state.h"
#include "ui/switches.h"
#include "ui/widgets.h"
#include "ui/wording.h"

namespace sightline::ui {

// In the main panel. All but the first need an open scene.
void sceneMenu(State& state);
void summary(State& state);
void pipelineTab(State& state);
void inspectTab(State& state, Painter& painter);
void compareTab(State& state);
void sceneTab(State& state);

// Over the picture; `left` is where the panel ends.
void sketchLines(const State& state);
void splitLabels(const State& state);
void cornerCards(State& state);
void contestCard(State& state, float left);
void pathBar(State& state, float left);
void messages(State& state, float left);
void keySheet(State& state);

/// A switch that does what its key does.
inline void actionSwitch(State& state, std::string_view text, bool on, Action action, std::string_view help) {
    if (switchRow(text, on, keyFor(action))) ask(state, {action});
    hint(help);
}

/// A button that does what its key, if it has one, does.
inline void actionButton(State& state, std::string_view text, float width, Action action, std::string help,
                         bool primary = false) {
    if (button(text, width, primary)) ask(state, {action});
    if (const std::string key = keyFor(action); !key.empty()) help += " Key: " + key;
    hint(help);
}

/// The figures of a technique or a view, a line each.
void figureFacts(const std::vector<Figure>& figures);

/// The scene's triangles as one bar: what each stage culled, then what was drawn.
void stackedBar(const Counts& counts, uint64_t total);

inline const Scene& sceneOf(const State& state) {
    return state.readouts.main.pipeline->loaded().scene();
}

}  // namespace sightline::ui
