// The built-in scenes. They are in metres with Y up, and each has an opening view, a tour and its own lighting.
#pragma once

#include <string>
#include <vector>

#include "base/progress.h"
#include "scene/model.h"

namespace sightline {

struct GenerateOptions {
    double scale = 1;  ///< Times the area, around the same centre and tour. Buildings come in whole copies.
    uint32_t seed = 1;
};

/// city, cathedral, offices.
const std::vector<std::string>& builtInScenes();

/// The result depends only on the name and the options. Throws UsageError on an unknown name or a scale out of range.
Model generateModel(const std::string& name, const GenerateOptions& options, Progress& progress);

}  // namespace sightline
