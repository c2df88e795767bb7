#pragma once

#include "generate/kit/mesh_builder.h"
#include "generate/kit/random.h"

namespace sightline::generate {

/// Clumps of leaves that fill an ellipsoid, darker inside and below.
void addFoliage(MeshBuilder& mesh, const vec3& centre, const vec3& radii, const vec3& colour, int clumps,
                Random& random);

/// A broad-leaved tree about 9 m tall, with its crown above head height.
ModelMesh makeTree(const vec3& leafColour, Random& random);

}  // namespace sightline::generate
