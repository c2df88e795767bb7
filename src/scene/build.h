#pragma once

#include "base/progress.h"
#include "scene/chunk_builder.h"
#include "scene/model.h"
#include "scene/paging/pager.h"
#include "scene/scene.h"

namespace sightline {

/// Raised whenever the same model would give another Scene, so that cached ones are made again.
inline constexpr uint32_t kSceneBuildVersion = 9;

/// Prepares a model on all cores: settles sidedness, merges small objects, builds chunks and picks the origin.
/// The result depends only on its input. Throws FileError, naming the model, if it has nothing to draw or too much.
/// With `paging`, what is too large goes into pages, and the caller must then give the scene its store.
Scene buildScene(Model model, Progress& progress, const BuildOptions& options = {}, const Paging* paging = nullptr);

/// The same for a caller that shows no progress.
Scene buildScene(Model model);

/// Completes a scene that has nothing to draw but pages, lines and points. The outline is in the world.
void finishPagedScene(Soup outline, Progress& progress, Scene& scene);

/// What Scene::clusterCount should be.
uint64_t countClusters(const Scene& scene);

}  // namespace sightline
