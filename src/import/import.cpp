#include "import/import.h"

#include <fmt/format.h>

#include <cmath>
#include <unordered_set>

#include "base/files.h"
#include "base/stopwatch.h"
#include "import/folders.h"
#include "import/guess.h"
#include "import/join.h"
#include "import/mend.h"
#include "import/readers.h"
#include "import/scene_cache.h"
#include "import/textures.h"
#include "platform/machine.h"

namespace sightline {
namespace {

/// The coarsest floats among a scene's files.
struct Rounding {
    std::string file;
    double step = 0;
    std::optional<double> metresPerUnit;
};

/// Runs a step, and gives the name of `file` to the failures that lack one.
template <typename Step>
auto blaming(const std::string& file, const Step& step) {
    try {
        return step();
    } catch (const BadModel& error) {
        throw FileError(file, error.what());
    } catch (const std::bad_alloc&) {
        throw FileError(file, "there is not enough memory to load it");
    }
}

void checkRequest(const std::vector<std::string>& files, const ImportOptions& options) {
    if (files.empty()) throw UsageError("no file to open");
    const double unit = options.metresPerUnit.value_or(1);
    if (!std::isfinite(unit) || unit <= 0) throw UsageError("the unit must be a length above zero");
}

Draft readFiles(const std::vector<std::string>& files, Reading& reading, Rounding& coarsest) {
    Draft scene;
    for (const std::string& file : files) {
        reading.progress.begin("Reading " + fileNameOf(file));
        blaming(file, [&] {
            Draft draft = readDraft(file, reading);
            if (const double step = floatStep(draft); step > coarsest.step)
                coarsest = {file, step, draft.metresPerUnit};
            mendDraft(draft, file, reading);
            if (draft.model.instances.empty()) {
                // One empty tile does not spoil the others.
                const std::vector<std::string>& warnings = draft.model.warnings;
                if (files.size() == 1) {
                    throw BadModel("has nothing to draw" + (warnings.empty() ? "" : " (" + warnings.back() + ")"));
                }
                draft.warn(file, "has nothing to draw");
            }
            if (&file == files.data()) {
                scene = std::move(draft);
            } else {
                joinDraft(scene, std::move(draft));
            }
        });
    }
    if (scene.model.instances.empty()) throw FileError(files[0], "has nothing to draw, and nor have the other files");
    return scene;
}

void warnOfRounding(Draft& scene, const Rounding& coarsest) {
    constexpr double kHarmlessMetres = 0.002;
    const double metres = coarsest.step * coarsest.metresPerUnit.value_or(scene.model.metresPerUnit);
    if (metres <= kHarmlessMetres) return;
    scene.warn(
        coarsest.file,
        fmt::format("its far-off coordinates come as floats, which there are {:.0f} mm apart; export it nearer to "
                    "the origin, or as OBJ, as PLY with doubles, or as glTF with the offset in a node",
                    metres * 1000));
}

std::string nameOfScene(const std::vector<std::string>& paths) {
    std::string first = paths[0];
    while (first.size() > 1 && platform::fileNameStart(first) == first.size()) first.pop_back();
    return fileNameOf(first) + (paths.size() > 1 ? fmt::format(" and {} more", paths.size() - 1) : "");
}

Model readModel(const std::vector<std::string>& paths, const ImportOptions& options, Reading& reading) {
    std::vector<std::string> files;
    std::vector<std::string> warnings;
    for (const std::string& path : paths) {
        for (std::string& file : blaming(path, [&] { return modelsAt(path, reading, warnings); }))
            files.push_back(std::move(file));
    }
    Rounding coarsest;
    Draft scene = readFiles(files, reading, coarsest);
    scene.model.warnings.insert(scene.model.warnings.begin(), warnings.begin(), warnings.end());
    Model& model = scene.model;
    blaming(files[0], [&] {
        loadTextures(scene, reading);
        const std::optional<UpAxis> up = options.up ? options.up : scene.up;
        const std::optional<double> unit = options.metresPerUnit ? options.metresPerUnit : scene.metresPerUnit;
        model.up = up ? *up : guessUpAxis(model);
        if (!options.up && unit.value_or(1) == 1) model.zenith = zenithOf(model);
        model.metresPerUnit = unit ? *unit : model.zenith ? 1 : guessMetresPerUnit(model, model.up);
    });
    warnOfRounding(scene, coarsest);

    model.name = nameOfScene(paths);
    std::unordered_set<std::string> said;
    std::erase_if(model.warnings, [&](const std::string& warning) { return !said.insert(warning).second; });
    return std::move(model);
}

}  // namespace

Model importModel(const std::vector<std::string>& files, const ImportOptions& options, Progress& progress) {
    checkRequest(files, options);
    Reading reading{progress, Tally(platform::usableMemory()), options.reader};
    return readModel(files, options, reading);
}

Scene loadScene(const std::vector<std::string>& files, const ImportOptions& options, Progress& progress) {
    checkRequest(files, options);
    return blaming(files[0], [&] {
        const SceneCache cache(cacheFolder() + "/scenes");
        const uint64_t key = SceneCache::keyOf(files, options);
        if (options.cache) {
            if (std::optional<Scene> cached = cache.load(key, progress)) return std::move(*cached);
        }

        const Stopwatch watch;
        Reading reading{progress, Tally(platform::usableMemory()), options.reader};
        Scene scene = buildScene(readModel(files, options, reading), progress, options.build);
        if (options.cache && watch.milliseconds() >= options.cacheAboveMs) {
            try {
                Evidence evidence = reading.sources.evidence();
                cache.store(key, evidence, scene, progress);
            } catch (const FileError& error) {
                scene.warnings.push_back(
                    fmt::format("the scene is not cached, so will not reopen faster: {}", error.what()));
            }
        }
        return scene;
    });
}

}  // namespace sightline
