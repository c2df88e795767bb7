// D. Eberly, "Triangulation by ear clipping", Geometric Tools, 2002, section 3.
#pragma once

#include <span>
#include <vector>

#include "import/polygons/soup.h"

namespace sightline {

using Ring = std::vector<Corner>;

/// Joins a polygon's holes to its first ring by doubled edges, which makes one outline that a Triangulator can split.
/// Holes may run either way round; one that lies outside is dropped. Throws BadModel if there are too many.
Ring bridgeHoles(std::span<const Ring> rings, std::span<const dvec3> positions);

}  // namespace sightline
