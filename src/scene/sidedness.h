#pragma once

#include "scene/model.h"

namespace sightline {

/// Whether the mesh is closed, consistently wound and of positive volume, so that no back face shows from outside.
/// Vertices at the same position count as one.
bool isClosedSolid(const ModelMesh& mesh);

/// For each triangle, counted through the parts, whether the mesh has the same face once more, facing the other way.
/// SketchUp writes the two sides of a face so, each with its own material. Empty if there is no such.
std::vector<bool> backToBack(const ModelMesh& mesh);

}  // namespace sightline
