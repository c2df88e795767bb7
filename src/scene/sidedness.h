#pragma once

#include "scene/model.h"

namespace sightline {

/// Whether the mesh is closed, consistently wound and of positive volume, so that no back face shows from outside.
/// Vertices at the same position count as one.
bool isClosedSolid(const ModelMesh& mesh);

}  // namespace sightline
