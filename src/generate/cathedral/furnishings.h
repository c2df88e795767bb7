// The cathedral's furniture. Each piece stands on the origin and faces +z.
#pragma once

#include "generate/kit/mesh_builder.h"

namespace sightline::generate {

/// Six rush chairs side by side.
ModelMesh makeChairRow();
ModelMesh makeChoirStalls();
ModelMesh makeAltar(const vec3& cloth);
ModelMesh makeCandleStand();
ModelMesh makeStatue();
ModelMesh makeTomb();
ModelMesh makeWell();

/// These two hang from the origin.
ModelMesh makeChandelier(float drop);
ModelMesh makeBanner(const vec3& colour);

}  // namespace sightline::generate
