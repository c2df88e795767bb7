// Landmarks and street furniture. Each stands on the origin; what has a length lies along x.
#pragma once

#include "generate/kit/mesh_builder.h"
#include "generate/kit/random.h"

namespace sightline::generate {

/// A domed church with a portico to each boulevard, 62 m across its steps.
ModelMesh makeBasilica();
ModelMesh makeClockTower();
ModelMesh makeFountain();
ModelMesh makeBridge();
ModelMesh makeBoat(const vec3& colour);
ModelMesh makeCar(const vec3& colour, bool van);
ModelMesh makeTram();
ModelMesh makePedestrian(const vec3& coat, Random& random);
ModelMesh makeStreetLamp();
ModelMesh makeBench();
ModelMesh makeStall(const vec3& colour);

}  // namespace sightline::generate
