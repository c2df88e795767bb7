// The Stanford polygon format, text and binary. It has a reader of ours because assimp's rounds doubles to floats.
#pragma once

#include <string>

#include "import/draft.h"

namespace sightline {

/// One object of faces, strips and edges, or else of points. Throws FileError, BadModel or Cancelled.
Draft readPly(std::string bytes, const std::string& file, Reading& reading);

}  // namespace sightline
