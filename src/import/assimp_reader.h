// Every format that we have no reader for. Some files crash or hang assimp, so call this only in a child process.
#pragma once

#include <string>
#include <vector>

#include "import/child_job.h"
#include "import/draft.h"

namespace sightline {

Draft readWithAssimp(const std::string& file, Reading& reading, const ChildJob::Report& report);

/// In lower case, without the dot. This one is safe anywhere.
std::vector<std::string> assimpExtensions();

}  // namespace sightline
