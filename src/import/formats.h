// Which format a file is in.
#pragma once

#include <string>
#include <string_view>

#include "import/sources.h"

namespace sightline {

/// In the order in which they are preferred, where a folder has one model in several.
enum class Format : uint8_t {
    Tileset,
    Gltf,
    Ifc,
    CityGml,
    CityJson,
    Fbx,
    Collada,
    Obj,
    Ply,
    Stl,
    Tile,
    Assimp,   ///< Any other that it lists.
    Package,  ///< A zip or tar archive.
    Foreign,  ///< A model that nothing here can read.
    Unknown,
};

/// By the extension, and by the first bytes where formats share one. Throws FileError.
Format formatOf(const std::string& file, Sources& sources);

/// What a Foreign file is, and how to convert it.
std::string adviceOn(const std::string& file);

/// Throws BadModel for what people get in place of a model when a download or a checkout goes wrong.
void refuseImpostor(std::string_view start);

}  // namespace sightline
