#pragma once

#include <string>
#include <vector>

#include "import/draft.h"

namespace sightline {

/// The model files that a path stands for: itself, or for a folder or an archive those of the best format among the
/// models nearest to its top. Models that are passed over get a warning. Throws FileError, BadModel or Cancelled.
std::vector<std::string> modelsAt(const std::string& path, Reading& reading, std::vector<std::string>& warnings);

}  // namespace sightline
