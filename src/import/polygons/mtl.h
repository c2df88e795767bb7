// The material libraries of OBJ files.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "import/draft.h"

namespace sightline {

struct MtlMaterial {
    Material material;
    Texture texture;
    std::array<DraftPicture, kMapKinds> maps;
    vec2 uvScale{1};
    vec2 uvOffset{0};
    std::string doubt;  ///< A warning to give if the material is used.
};

/// Keywords may have any letter case, and those that make no difference to us are passed over. Throws FileError.
std::vector<MtlMaterial> readMtl(std::string bytes, const std::string& file);

}  // namespace sightline
