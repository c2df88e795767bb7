#include "import/folders.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>

#include "base/words.h"
#include "import/formats.h"

namespace sightline {
namespace {

using FilesByFormat = std::map<Format, std::vector<std::string>>;

/// Hidden files, and the twin of each file that a Mac puts into a zip.
bool isLitter(const std::string& name) {
    return name.starts_with('.') || name == "__MACOSX";
}

/// Goes down level by level, and stops at the first that has a model which can be read.
FilesByFormat filesNearTop(const std::string& top, Reading& reading) {
    constexpr int kDeepestLevel = 8;  // It also ends a cycle of links.
    FilesByFormat found;
    std::vector<std::string> folders = {top};
    uint64_t seen = 0;
    for (int level = 0; level < kDeepestLevel && (found.empty() || found.begin()->first > Format::Assimp); ++level) {
        for (const std::string& folder : std::exchange(folders, {})) {
            for (const std::string& name : reading.sources.list(folder)) {
                reading.progress.check();
                checkLimit(++seen, kMaxListedFiles, "files");
                if (isLitter(name)) continue;
                const std::string path = folder + name;
                const platform::FileKind kind = reading.sources.kindOf(path);
                if (kind == platform::FileKind::Folder) folders.push_back(path + "/");
                if (kind == platform::FileKind::Regular) found[formatOf(path, reading.sources)].push_back(path);
            }
        }
    }
    found.erase(Format::Unknown);
    return found;
}

/// Simulators keep a rough copy of a model beside it, and a tileset has those that it refers to.
void dropCompanions(std::vector<std::string>& files) {
    const auto isRoot = [](const std::string& file) { return lowerAscii(fileNameOf(file)) == "tileset.json"; };
    const auto isCollider = [](const std::string& file) {
        return lowerAscii(fileNameOf(file)).find("collision") != std::string::npos;
    };
    if (std::ranges::any_of(files, isRoot)) std::erase_if(files, std::not_fn(isRoot));
    if (!std::ranges::all_of(files, isCollider)) std::erase_if(files, isCollider);
}

void warnOfOthers(const std::string& path, const FilesByFormat& found, std::vector<std::string>& warnings) {
    const auto& [best, chosen] = *found.begin();
    if (best == Format::Tileset) return;
    if (chosen.size() > 1 && extensionOf(path) == "kmz") {
        warnings.push_back(fmt::format("{}: its {} models share one origin; their places on the map are not read", path,
                                       chosen.size()));
    }
    std::set<std::string> stems;
    for (const std::string& file : chosen) stems.insert(stemOf(file));
    std::vector<std::string> others;
    for (const auto& [format, files] : found) {
        for (const std::string& file : files) {
            if (format <= Format::Assimp && !stems.contains(stemOf(file))) others.push_back(file);
        }
    }
    if (others.empty()) return;
    warnings.push_back(fmt::format("{}: left out {} in another format, such as {}", path,
                                   counted(others.size(), "model"), excerpt(fileNameOf(others.front()))));
}

}  // namespace

std::vector<std::string> modelsAt(const std::string& path, Reading& reading, std::vector<std::string>& warnings) {
    const bool folder = reading.sources.kindOf(path) == platform::FileKind::Folder;
    if (!folder && !isPackageName(path)) return {path};
    if (!folder) {
        reading.sources.note(path);
        refuseImpostor(reading.sources.readStart(path, 64));
    }
    FilesByFormat found = filesNearTop(path.ends_with('/') ? path : path + "/", reading);
    if (found.empty()) throw BadModel(fmt::format("is {} with no model in it", folder ? "a folder" : "an archive"));

    auto& [format, files] = *found.begin();
    dropCompanions(files);
    warnOfOthers(path, found, warnings);
    if (format != Format::Package) return files;
    std::vector<std::string> models;
    for (const std::string& package : files) {
        try {
            for (std::string& model : modelsAt(package, reading, warnings)) models.push_back(std::move(model));
        } catch (const PastLimit&) {
            throw;
        } catch (const BadModel& error) {
            warnings.push_back(fmt::format("{}: {}", package, error.what()));
        }
    }
    if (models.empty()) throw BadModel("has no model in it, and nor have the archives in it");
    return models;
}

}  // namespace sightline
