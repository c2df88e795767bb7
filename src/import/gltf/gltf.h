// glTF 2.0 (Khronos Group). It has a reader of ours because assimp's loses instancing, quantisation, meshopt and WebP,
// and rounds the nodes' translations to floats.
#pragma once

#include "import/gltf/document.h"

namespace sightline::gltf {

/// The document's opening scene, at rest. Throws BadModel, FileError or Cancelled.
Draft read(Document& document, Reading& reading);

}  // namespace sightline::gltf
