#pragma once

#include <span>
#include <vector>

#include "scene/neighbourhood.h"

namespace sightline {

/// Reorders a neighbourhood's triangles into clusters of like normals, and returns the clusters' sizes.
std::vector<uint32_t> clusterByNormal(const Neighbourhood& neighbourhood, std::span<Boxed> triangles);

}  // namespace sightline
