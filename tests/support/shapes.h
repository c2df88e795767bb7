// Small models for tests. The first material, a one-sided grey, is made on first use.
#pragma once

#include "scene/model.h"

namespace sightline::test {

uint32_t addMaterial(Model& model, const vec4& colour, Sidedness sidedness = Sidedness::One,
                     AlphaMode alphaMode = AlphaMode::Opaque);

/// Each adds a mesh and one instance of it, and returns the mesh.
uint32_t addBox(Model& model, const vec3& min, const vec3& max, uint32_t material = 0);
uint32_t addQuad(Model& model, const vec3& a, const vec3& b, const vec3& c, const vec3& d, uint32_t material = 0);
/// The ball has 4 * rings * (rings - 1) triangles.
uint32_t addBall(Model& model, const vec3& centre, float radius, int rings, uint32_t material = 0);

/// A seeded town on the plane y = 0, 16 * blocks units wide around the origin: boxes and balls that are turned,
/// mirrored and unevenly scaled, with some glass and some two-sided sheets.
Model randomTown(uint32_t seed, int blocks = 8);

/// A seeded camera somewhere in or above such a town, looking anywhere.
Camera randomCamera(uint32_t seed, int blocks = 8);

}  // namespace sightline::test
