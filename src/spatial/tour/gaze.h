// Where somebody on foot looks.
#pragma once

#include <span>
#include <vector>

#include "spatial/tour/terrain.h"

namespace sightline {

/// An angle for Terrain::level() at each place of a walk, with no jumps of a whole turn. It is the way ahead, unless
/// that ends at a near wall and there is open space to one side. The head turns smoothly, and before a corner.
std::vector<double> headingsAlong(const Terrain& terrain, std::span<const dvec3> eyes);

}  // namespace sightline
