// Most models are made of quads that were cut in two. Joined again, they take half the set-up, and the rasteriser need
// not walk the diagonal, twice, sample by sample.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "scene/scene.h"

namespace sightline {

/// Two triangles, (0, 1, 2) and (0, 2, 3) of its corners. A triangle with no partner has corner 0 again as corner 3,
/// and both places the same.
struct Quad {
    std::array<vec3, 4> corners;
    std::array<uint8_t, 2> places;  ///< Of the triangles, in their cluster.
};

/// Appends a quad for each pair of a cluster's triangles that share an edge exactly and make a convex shape with no
/// sharp fold, and one for each triangle that is left. Every triangle keeps its winding.
void pairTriangles(std::span<const std::array<vec3, 3>> triangles, std::vector<Quad>& quads);

}  // namespace sightline
