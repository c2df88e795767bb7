// Where a person could stand in a scene.
#pragma once

#include <vector>

#include "spatial/tour/terrain.h"

namespace sightline {

struct Start {
    dvec3 eye;
    double promise;
};

/// The most promising first: those amid things and yet with room.
std::vector<Start> findStarts(const Terrain& terrain, const Scene& scene);

/// 1, or less for an eye that has no floor under it, or that is probably over a flat roof.
double weightOf(const Terrain& terrain, const dvec3& eye);

}  // namespace sightline
