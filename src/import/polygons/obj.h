// Wavefront OBJ. It has a reader of ours because assimp's rounds survey coordinates to floats.
#pragma once

#include <string>

#include "import/draft.h"

namespace sightline {

/// Each `o`, and each `g` within it, becomes an object. Throws FileError, BadModel or Cancelled.
Draft readObj(std::string bytes, const std::string& file, Reading& reading);

}  // namespace sightline
