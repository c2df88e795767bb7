#pragma once

#include "scene/scene.h"

namespace sightline {

/// The same scene with its clusters formed at another BuildOptions::clusterCost. Every triangle keeps its chunk, its
/// corners and their order, so it is drawn at exactly the same depth.
Scene recluster(const Scene& scene, float clusterCost);

}  // namespace sightline
