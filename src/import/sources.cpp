#include "import/sources.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "base/error.h"
#include "base/hash.h"
#include "import/file_limits.h"
#include "import/text.h"
#include "platform/machine.h"

namespace sightline {
namespace {

namespace fs = std::filesystem;
using platform::stampOf;

/// No system has longer paths, and the search takes time with the square of the length.
constexpr size_t kLongestReference = 4096;

std::string unescaped(std::string_view uri) {
    std::string text;
    for (size_t i = 0; i < uri.size(); ++i) {
        uint8_t byte = 0;
        const char* const digits = uri.data() + i + 1;
        if (uri[i] == '%' && i + 2 < uri.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
            text += static_cast<char>(byte);
            i += 2;
        } else {
            text += uri[i];
        }
    }
    return text;
}

/// The paths that a reference may stand for, the most literal first.
std::vector<std::string> spellingsOf(std::string_view reference) {
    std::vector<std::string> spellings = {std::string(reference)};
    const auto add = [&](std::string spelling) {
        std::replace(spelling.begin(), spelling.end(), '\\', '/');
        if (std::find(spellings.begin(), spellings.end(), spelling) == spellings.end()) {
            spellings.push_back(std::move(spelling));
        }
    };
    std::string_view bare = trimmed(reference);
    if (bare.size() >= 2 && (bare.front() == '"' || bare.front() == '\'') && bare.back() == bare.front()) {
        bare = bare.substr(1, bare.size() - 2);
    }
    constexpr std::string_view kFileScheme = "file://";
    if (equalsIgnoringCase(bare.substr(0, kFileScheme.size()), kFileScheme)) bare.remove_prefix(kFileScheme.size());

    add(std::string(bare));
    add(unescaped(bare));
    add(decodeText(unescaped(bare)));
    // Before the backslashes go: in Shift JIS and Big5 one can be the second half of a character.
    for (std::string& reading : otherReadings(bare)) add(std::move(reading));
    return spellings;
}

std::vector<std::string> stepsOf(const std::string& path) {
    std::vector<std::string> steps;
    for (size_t start = 0; start < path.size();) {
        const size_t end = std::min(path.find('/', start), path.size());
        if (end > start && path.compare(start, end - start, ".") != 0) steps.push_back(path.substr(start, end - start));
        start = end + 1;
    }
    return steps;
}

/// Only such folders are searched, since the one next door may hold another model with a wall.png of its own.
bool mayHoldTextures(const std::string& foldedName, const std::string& stem) {
    constexpr auto kStarts = std::to_array<std::string_view>(
        {"appearance", "asset", "bitmap", "image", "img", "map", "material", "media", "tex"});
    return foldedName == stem || foldedName == stem + ".fbm" || foldedName.find("textur") != std::string::npos ||
           std::ranges::any_of(kStarts, [&](std::string_view start) { return foldedName.starts_with(start); });
}

uint64_t hashOfNames(const std::vector<std::string>& names) {
    uint64_t hash = 0;
    for (const std::string& name : names) hash = hashRange(name, hash);
    return hash;
}

}  // namespace

std::string absolutePath(const std::string& path) {
    std::error_code error;
    const fs::path absolute = fs::absolute(platform::toPath(path), error);
    return error ? path : platform::toText(absolute);
}

bool stillHolds(const Evidence& evidence) try {
    Sources now;
    const auto sameFile = [](const SourceFile& file) { return stampOf(file.path) == file.stamp; };
    const auto sameNames = [&](const SourceFolder& old) { return hashOfNames(now.list(old.path)) == old.hashOfNames; };
    const auto sameAnswer = [&](const SourceLookup& old) {
        return now.find(old.reference, old.fromFile, old.search) == old.found;
    };
    return std::ranges::all_of(evidence.files, sameFile) && std::ranges::all_of(evidence.folders, sameNames) &&
           std::ranges::all_of(evidence.lookups, sameAnswer);
} catch (const FileError&) {
    return false;
}

void Sources::note(const std::string& file) {
    const std::string path = tree_.diskFileOf(file);
    if (tree_.kindOf(file) == platform::FileKind::Missing && stampOf(path).isFile())
        throw FileError(file, "is not in the archive");
    const platform::FileStamp stamp = stampOf(path);
    if (!stamp.isFile()) {
        std::error_code error;
        const fs::file_status status = fs::status(platform::toPath(path), error);
        if (error) throw FileError(path, "cannot read: " + error.message());
        throw FileError(path, fs::is_directory(status) ? "is a folder, not a file" : "is not a regular file");
    }
    const auto size = static_cast<uint64_t>(stamp.size);
    if (size > kMaxFileBytes) {
        throw FileError(path,
                        fmt::format("has {} MB; the limit is {} MB", size / 1'000'000, kMaxFileBytes / 1'000'000));
    }
    SourceFile source{absolutePath(path), stamp};
    if (evidence_.files.empty() || evidence_.files.back().path != source.path)
        evidence_.files.push_back(std::move(source));
}

std::string Sources::read(const std::string& path) {
    note(path);
    if (static_cast<uint64_t>(evidence_.files.back().stamp.size) > platform::usableMemory()) {
        throw FileError(path, "is larger than the memory that there is");
    }
    return tree_.read(path);
}

std::string Sources::readStart(const std::string& path, size_t size) {
    return tree_.readStart(path, size);
}

std::vector<std::string> Sources::list(const std::string& folder) {
    std::vector<std::string> names = tree_.list(folder);
    if (tree_.diskFileOf(folder).ends_with('/'))
        evidence_.folders.push_back({absolutePath(folder), hashOfNames(names)});
    return names;
}

std::string Sources::find(std::string_view reference, const std::string& fromFile, Search search) {
    if (reference.empty() || reference.size() > kLongestReference) return {};
    const std::string from = absolutePath(fromFile);
    const auto [answer, isNew] = answers_.try_emplace({std::string(reference), from, search});
    if (isNew) {
        answer->second = lookFor(reference, from, search);
        evidence_.lookups.push_back({std::string(reference), from, search, answer->second});
    }
    return answer->second;
}

void Sources::adopt(const Evidence& evidence) {
    evidence_.files.insert(evidence_.files.end(), evidence.files.begin(), evidence.files.end());
    evidence_.folders.insert(evidence_.folders.end(), evidence.folders.begin(), evidence.folders.end());
    evidence_.lookups.insert(evidence_.lookups.end(), evidence.lookups.begin(), evidence.lookups.end());
}

std::string Sources::lookFor(std::string_view reference, const std::string& fromFile, Search search) {
    const std::string folder = fromFile.substr(0, platform::fileNameStart(fromFile));
    const std::vector<std::string> spellings = spellingsOf(reference);

    for (const std::string& spelling : spellings) {
        if (platform::isServerShare(spelling)) continue;
        std::string path = platform::isRooted(spelling) ? spelling : folder + spelling;
        if (tree_.isFile(path)) return path;
        if (tree_.isFile(path + ".gz")) return path + ".gz";
    }
    // The longest tail of the path that exists here: C:/job/tex/wall.png, job/tex/wall.png, tex/wall.png, wall.png.
    for (const std::string& spelling : spellings) {
        const std::vector<std::string> steps = stepsOf(spelling);
        for (size_t first = 0; first < steps.size() && (first == 0 || search == Search::Widely); ++first) {
            if (std::string path = follow(folder, steps, first); !path.empty()) return path;
        }
    }
    if (search == Search::InPlace) return {};
    for (const std::string& spelling : spellings) {
        for (const std::string& place : textureFolders(fromFile)) {
            if (std::string path = follow(place, {fileNameOf(spelling)}, 0); !path.empty()) return path;
        }
    }
    return {};
}

/// Those beside the model come first, and then those beside its folder. Download sites put a model's own archive into
/// a folder next to its textures, which is one level more.
const std::vector<std::string>& Sources::textureFolders(const std::string& fromFile) {
    const auto [entry, isNew] = textureFolders_.try_emplace(fromFile);
    std::string folder = fromFile.substr(0, platform::fileNameStart(fromFile));
    const int levels = tree_.diskFileOf(folder).ends_with('/') ? 2 : 3;
    for (int level = 0; level < levels && isNew; ++level, folder += "../") {
        addTextureFolders(folder, foldName(stemOf(fromFile)), 0, entry->second);
    }
    return entry->second;
}

void Sources::addTextureFolders(const std::string& folder, const std::string& stem, int depth,
                                std::vector<std::string>& found) {
    constexpr int kDeepest = 3;
    constexpr size_t kMostFolders = 256;
    if (depth == kDeepest) return;
    for (const std::string& name : tree_.list(folder)) {
        const std::string path = folder + name;
        if (found.size() == kMostFolders || (depth == 0 && !mayHoldTextures(foldName(name), stem))) continue;
        if (tree_.kindOf(path) != platform::FileKind::Folder) continue;
        found.push_back(path + "/");
        addTextureFolders(path + "/", stem, depth + 1, found);
    }
}

/// Takes the steps from `first` on, in whatever letter case each exists.
std::string Sources::follow(std::string folder, const std::vector<std::string>& steps, size_t first) {
    for (size_t i = first; i < steps.size(); ++i) {
        std::string path = folder + steps[i];
        if (tree_.kindOf(path) == platform::FileKind::Missing) {
            const Listing& names = listing(folder);
            const auto match = names.find(foldName(steps[i]));
            if (match == names.end()) return {};
            path = folder + match->second;
        }
        if (i + 1 == steps.size()) return tree_.isFile(path) ? path : "";
        folder = path + "/";
    }
    return {};
}

const Sources::Listing& Sources::listing(const std::string& folder) {
    const auto [entry, isNew] = listings_.try_emplace(folder);
    if (!isNew) return entry->second;
    // Of two names that differ only in case, the lesser is taken.
    for (const std::string& name : tree_.list(folder)) entry->second.try_emplace(foldName(name), name);
    return entry->second;
}

}  // namespace sightline
