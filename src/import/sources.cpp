#include "import/sources.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "base/files.h"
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

/// Where exporters and download sites put the textures of `file`.
std::vector<std::string> usualFolders(const std::string& file) {
    return {"textures",   "texture", "tex", "images", "maps", "materials", stemOf(file), stemOf(file) + ".fbm",
            "../textures"};
}

}  // namespace

std::string absolutePath(const std::string& path) {
    std::error_code error;
    const fs::path absolute = fs::absolute(platform::toPath(path), error);
    return error ? path : platform::toText(absolute);
}

bool stillHolds(const Evidence& evidence) {
    Sources now;
    const auto sameFile = [](const SourceFile& file) { return stampOf(file.path) == file.stamp; };
    const auto sameAnswer = [&](const SourceLookup& old) { return now.find(old.reference, old.fromFile) == old.found; };
    return std::all_of(evidence.files.begin(), evidence.files.end(), sameFile) &&
           std::all_of(evidence.lookups.begin(), evidence.lookups.end(), sameAnswer);
}

void Sources::note(const std::string& path) {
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
    evidence_.files.push_back({absolutePath(path), stamp});
}

std::string Sources::read(const std::string& path) {
    note(path);
    if (static_cast<uint64_t>(evidence_.files.back().stamp.size) > platform::usableMemory()) {
        throw FileError(path, "is larger than the memory that there is");
    }
    return readFile(path);
}

std::string Sources::find(std::string_view reference, const std::string& fromFile) {
    if (reference.empty() || reference.size() > kLongestReference) return {};
    const std::string from = absolutePath(fromFile);
    const auto [answer, isNew] = answers_.try_emplace({std::string(reference), from});
    if (isNew) {
        answer->second = search(reference, from);
        evidence_.lookups.push_back({std::string(reference), from, answer->second});
    }
    return answer->second;
}

void Sources::adopt(const Evidence& evidence) {
    evidence_.files.insert(evidence_.files.end(), evidence.files.begin(), evidence.files.end());
    evidence_.lookups.insert(evidence_.lookups.end(), evidence.lookups.begin(), evidence.lookups.end());
}

std::string Sources::search(std::string_view reference, const std::string& fromFile) {
    const std::string folder = fromFile.substr(0, platform::fileNameStart(fromFile));
    const std::vector<std::string> spellings = spellingsOf(reference);

    for (const std::string& spelling : spellings) {
        if (platform::isServerShare(spelling)) continue;
        std::string path = platform::isRooted(spelling) ? spelling : folder + spelling;
        if (stampOf(path).isFile()) return path;
    }
    // The longest tail of the path that exists here: C:/job/tex/wall.png, job/tex/wall.png, tex/wall.png, wall.png.
    for (const std::string& spelling : spellings) {
        const std::vector<std::string> steps = stepsOf(spelling);
        for (size_t first = 0; first < steps.size(); ++first) {
            if (std::string path = follow(folder, steps, first); !path.empty()) return path;
        }
    }
    for (const std::string& spelling : spellings) {
        for (const std::string& usual : usualFolders(fromFile)) {
            if (std::string path = follow(folder, stepsOf(usual + "/" + fileNameOf(spelling)), 0); !path.empty()) {
                return path;
            }
        }
    }
    return {};
}

/// Takes the steps from `first` on, in whatever letter case each exists.
std::string Sources::follow(std::string folder, const std::vector<std::string>& steps, size_t first) {
    std::error_code ignored;
    for (size_t i = first; i < steps.size(); ++i) {
        std::string path = folder + steps[i];
        if (!fs::exists(platform::toPath(path), ignored)) {
            const Listing& names = listing(folder);
            const auto match = names.find(foldName(steps[i]));
            if (match == names.end()) return {};
            path = folder + match->second;
        }
        if (i + 1 == steps.size()) return stampOf(path).isFile() ? path : "";
        folder = path + "/";
    }
    return {};
}

const Sources::Listing& Sources::listing(const std::string& folder) {
    const auto [entry, isNew] = listings_.try_emplace(folder);
    if (!isNew) return entry->second;
    std::error_code error;
    for (fs::directory_iterator it(platform::toPath(folder), error); !error && it != fs::directory_iterator();
         it.increment(error)) {
        const std::string name = platform::toText(it->path().filename());
        // Of two names that differ only in case the lesser is taken, whatever order the disk lists them in.
        std::string& chosen = entry->second[foldName(name)];
        if (chosen.empty() || name < chosen) chosen = name;
    }
    return entry->second;
}

}  // namespace sightline
