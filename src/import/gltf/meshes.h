#pragma once

#include <vector>

#include "import/gltf/accessor.h"
#include "import/gltf/materials.h"

namespace sightline::gltf {

/// Adds what a mesh will need to the tally, from the JSON alone. Returns its triangles.
uint64_t announceMesh(const Json& mesh, const Accessors& accessors, Tally& tally);

/// All of a mesh's primitives, with its morph targets at their default weights. Strips, fans and loops become lists.
/// `mappings` is from readMaterials(). Throws BadModel or Cancelled.
ModelMesh readMesh(const Json& mesh, Document& document, Accessors& accessors, const std::vector<UvMapping>& mappings,
                   const Progress& progress);

}  // namespace sightline::gltf
