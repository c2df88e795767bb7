#pragma once

#include <vector>

#include "base/progress.h"
#include "scene/soup.h"

namespace sightline {

/// Forms the clusters of each soup, on all cores, and appends the soups to the scene as its meshes, in order.
void packMeshes(std::vector<Soup> soups, float clusterCost, Progress& progress, Scene& scene);

}  // namespace sightline
