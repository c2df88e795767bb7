// What the keys and the switches do to the Controls.
#pragma once

#include "ui/commands.h"
#include "ui/snapshot.h"

namespace sightline::ui {

/// The presets that can be run in a window.
inline constexpr std::array<std::string_view, 3> kPresetNames = {"none", "classic", "auto"};

/// The pipeline that the switches show: with `auto`, the one that it has chosen.
PipelineSpec shownPipeline(const Controls& controls, const PictureSnapshot& picture);

/// The table's techniques of one stage; the first is its usual one.
std::vector<const TechniqueRow*> techniquesOf(Stage stage);

/// Leaves `auto` for what it had chosen, then turns one technique on or off.
void toggleTechnique(Controls& controls, const PictureSnapshot& picture, const TechniqueRow& row);

/// Goes to `auto` with this one technique pinned, and its settings as they are.
void pinBesideAuto(Controls& controls, const TechniqueRow& row);

void apply(const command::ForControls& change, Controls& controls, const PictureSnapshot& picture);

/// What the Compare button times, as things stand.
ComparisonEntries comparisonEntries(const Controls& controls, const PictureSnapshot& picture);

}  // namespace sightline::ui
