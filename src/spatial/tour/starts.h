// Where a person could stand in a scene.
#pragma once

#include <vector>

#include "spatial/tour/terrain.h"

namespace sightline {

struct Start {
    dvec3 eye;
    double promise;
    double weight = 1;  ///< Much less where nobody is likely to walk, as on a flat roof. It is in the promise.
};

/// The most promising first: those amid things and yet with room.
std::vector<Start> findStarts(const Terrain& terrain, const Scene& scene);

}  // namespace sightline
