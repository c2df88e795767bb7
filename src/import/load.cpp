#include "import/import.h"

namespace sightline {

Scene loadScene(const std::vector<std::string>& files, const ImportOptions& options, Progress& progress) {
    return buildScene(importModel(files, options, progress), progress, options.build);
}

}  // namespace sightline
