#pragma once

#include "generate/city/plan.h"

namespace sightline::generate {

/// The water, roads, markings, pavements and lawns of one cell, in the district's coordinates. They carry the
/// texture coordinates of bakeGroundLight().
ModelMesh makeGround(const Cell& cell, uint32_t material, Random& random);

/// The sun's shadows and the sky's occlusion that the instances of one district leave on the ground, as a texture
/// that repeats from district to district.
Image bakeGroundLight(const Model& model, const std::vector<ModelInstance>& district);

}  // namespace sightline::generate
