#pragma once

#include "base/progress.h"
#include "scene/chunk_builder.h"
#include "scene/model.h"
#include "scene/scene.h"

namespace sightline {

/// Raised whenever the same model would give another Scene, so that cached ones are made again.
inline constexpr uint32_t kSceneBuildVersion = 6;

/// Prepares a model on all cores: settles sidedness, merges small objects, builds chunks and picks the origin.
/// The result depends only on its input. Throws FileError, naming the model, if it has nothing to draw or too much.
Scene buildScene(Model model, Progress& progress, const BuildOptions& options = {});

/// The same for a caller that shows no progress.
Scene buildScene(Model model);

}  // namespace sightline
