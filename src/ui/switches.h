// What the keys and the switches do to the Controls.
#pragma once

#include "ui/state.h"

namespace sightline::ui {

/// The presets that can be run in a window, by the index of Action::UsePreset.
inline constexpr std::array<std::string_view, 3> kPresetNames = {"none", "classic", "auto"};

/// The pipeline that the switches show: with `auto`, the one that it has chosen.
PipelineSpec shownPipeline(const State& state);

/// The table's techniques of one stage; the first is its usual one.
std::vector<const TechniqueRow*> techniquesOf(Stage stage);

/// Leaves `auto` for what it had chosen, then turns one technique on or off.
void toggleTechnique(State& state, const TechniqueRow& row);

/// Goes to `auto` with this one technique pinned, and its settings as they are.
void pinBesideAuto(Controls& controls, const TechniqueRow& row);

/// Changes the Controls at once if that is all the request does, and else queues it for the viewer.
void ask(State& state, Request request);

/// What the Compare button times, as things stand.
ContestEntries contestEntries(const State& state);

}  // namespace sightline::ui
