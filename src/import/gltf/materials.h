#pragma once

#include <vector>

#include "import/gltf/document.h"

namespace sightline::gltf {

/// How a material's texture is laid on; it is baked into the vertices.
struct UvMapping {
    uint64_t set = 0;
    glm::mat3x2 transform{1};
};

/// Adds the document's materials to the draft, in their order, and then one for primitives that name none.
std::vector<UvMapping> readMaterials(Document& document, Draft& draft, Tally& tally);

}  // namespace sightline::gltf
