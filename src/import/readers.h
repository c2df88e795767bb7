#pragma once

#include <string>

#include "import/draft.h"

namespace sightline {

/// Reads one file with the reader for its format. Assimp, IFC++ and the Draco decoder run in a child process. Throws
/// FileError, BadModel or Cancelled.
Draft readDraft(const std::string& file, Reading& reading);

}  // namespace sightline
