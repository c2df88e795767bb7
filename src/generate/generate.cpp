#include "generate/generate.h"

#include <fmt/format.h>

#include "base/suggest.h"
#include "generate/cathedral/cathedral.h"
#include "generate/city/city.h"
#include "generate/offices/offices.h"

namespace sightline {
namespace {

constexpr double kLeastScale = 0.05;    // The city's central square and the blocks around it.
constexpr double kGreatestScale = 400;  // Keeps the city under 2^32 triangles.

}  // namespace

const std::vector<std::string>& builtInScenes() {
    static const std::vector<std::string> names{"city", "cathedral", "offices"};
    return names;
}

Model generateModel(const std::string& name, const GenerateOptions& options, Progress& progress) {
    if (!(options.scale >= kLeastScale && options.scale <= kGreatestScale)) {
        throw UsageError(
            fmt::format("the scale must be from {} to {}, not {}", kLeastScale, kGreatestScale, options.scale));
    }
    progress.begin("Generating " + name);
    if (name == "city") return generate::makeCity(options, progress);
    if (name == "cathedral") return generate::makeCathedral(options, progress);
    if (name == "offices") return generate::makeOffices(options, progress);
    throw UsageError(fmt::format("there is no built-in scene \"{}\".{}", name, didYouMean(name, builtInScenes())));
}

}  // namespace sightline
