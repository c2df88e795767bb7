#include "import/packed/file_tree.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "base/error.h"
#include "base/files.h"
#include "import/file_limits.h"
#include "import/packed/gzip.h"
#include "import/packed/package.h"
#include "import/text.h"
#include "platform/machine.h"
#include "platform/paths.h"

namespace sightline {
namespace {

using platform::FileKind;

constexpr uint64_t kWholeFile = UINT64_MAX;
constexpr std::array<std::string_view, 4> kZipEndings = {".3tz", ".ifczip", ".kmz", ".zip"};
constexpr std::array<std::string_view, 3> kTarEndings = {".tar", ".tar.gz", ".tgz"};

bool endsInAny(std::string_view path, const auto& endings) {
    return std::ranges::any_of(endings, [&](std::string_view ending) {
        return path.size() > ending.size() && equalsIgnoringCase(path.substr(path.size() - ending.size()), ending);
    });
}

/// Where the next step that is named like an archive ends, at or after `from`.
size_t nextPackageEnd(std::string_view path, size_t from) {
    size_t slash = path.find('/', from);
    while (slash != std::string_view::npos && !isPackageName(path.substr(0, slash))) slash = path.find('/', slash + 1);
    return slash;
}

FileKind kindInPackage(const Package& package, std::string path) {
    if (package.entries().contains(path)) return FileKind::Regular;
    if (!path.empty() && !path.ends_with('/')) path += '/';
    const auto next = package.entries().lower_bound(path);
    const bool holdsFiles = next != package.entries().end() && next->first.starts_with(path);
    return path.empty() || holdsFiles ? FileKind::Folder : FileKind::Missing;
}

uint64_t sizeOnDisk(const std::string& path) {
    return static_cast<uint64_t>(std::max<int64_t>(0, platform::stampOf(path).size));
}

/// The floats in a glTF buffer may happen to begin as gzip data does.
bool isGzipFile(const std::string& path, std::string_view start) {
    return isGzip(start) && !endsInAny(path, std::array{std::string_view(".bin")});
}

}  // namespace

bool isPackageName(std::string_view path) {
    return endsInAny(path, kZipEndings) || endsInAny(path, kTarEndings);
}

FileTree::Place FileTree::locate(const std::string& path) {
    if (nextPackageEnd(path, 0) == std::string::npos) return {nullptr, path, path};
    const std::scoped_lock lock(mutex_);
    const std::string normal = platform::toText(platform::toPath(path).lexically_normal());
    Place place;
    size_t start = 0;
    int depth = 0;
    for (size_t end = nextPackageEnd(normal, 0); end != std::string::npos; end = nextPackageEnd(normal, end + 1)) {
        place.path = normal.substr(start, end - start);
        const FileKind kind = place.package ? kindInPackage(*place.package, place.path) : platform::kindOf(place.path);
        if (kind != FileKind::Regular) continue;
        if (!place.package) place.diskFile = place.path;
        if (++depth > kMaxPackageDepth) throw FileError(place.diskFile, "has archives too deep within archives");
        place.package = &open(normal.substr(0, end), place);
        start = end + 1;
    }
    place.path = normal.substr(start);
    if (!place.package) place.diskFile = place.path;
    return place;
}

Package& FileTree::open(const std::string& path, const Place& place) try {
    std::shared_ptr<Package>& package = packages_[path];
    if (package) return *package;
    const uint64_t onDisk = sizeOnDisk(place.diskFile);
    if (endsInAny(path, kTarEndings)) {
        package = openTar(read(path));
    } else if (place.package) {
        package = openZip(std::make_unique<std::istringstream>(read(path)), onDisk);
    } else {
        readPacked(path, place, 1);  // It says why, if the file cannot be read.
        package = openZip(std::make_unique<std::ifstream>(platform::toPath(path), std::ios::binary), onDisk);
    }
    return *package;
} catch (const BadModel& error) {
    throw FileError(path, error.what());
}

FileKind FileTree::kindOf(const std::string& path) {
    const Place place = locate(path);
    return place.package ? kindInPackage(*place.package, place.path) : platform::kindOf(place.path);
}

std::vector<std::string> FileTree::list(const std::string& folder) {
    namespace fs = std::filesystem;
    const Place place = locate(folder);
    std::vector<std::string> names;
    if (place.package) {
        const auto& entries = place.package->entries();
        for (auto it = entries.lower_bound(place.path); it != entries.end() && it->first.starts_with(place.path);
             ++it) {
            const size_t start = place.path.size();
            std::string name = it->first.substr(start, it->first.find('/', start) - start);
            if (names.empty() || names.back() != name) names.push_back(std::move(name));
        }
    } else {
        std::error_code error;
        for (fs::directory_iterator it(platform::toPath(place.path), error); !error && it != fs::directory_iterator();
             it.increment(error)) {
            names.push_back(platform::toText(it->path().filename()));
        }
    }
    std::ranges::sort(names);
    return names;
}

std::string FileTree::readPacked(const std::string& path, const Place& place, uint64_t most) try {
    if (!place.package && most == kWholeFile) return readFile(place.path);
    if (!place.package) {
        std::string bytes(most, '\0');
        bytes.resize(platform::File::toRead(place.path).read(bytes.data(), bytes.size()));
        return bytes;
    }
    const std::scoped_lock lock(mutex_);
    const auto entry = place.package->entries().find(place.path);
    if (entry == place.package->entries().end()) throw BadModel("is not in the archive");
    if (std::min(entry->second.size, most) > platform::usableMemory() / 2) {
        throw BadModel("unpacks to more than the memory that there is");
    }
    return place.package->read(entry->second, most);
} catch (const BadModel& error) {
    throw FileError(path, error.what());
} catch (const std::system_error& error) {
    throw FileError(path, "cannot read: " + error.code().message());
}

uint64_t FileTree::sizeOf(const std::string& path) {
    constexpr uint64_t kUsualGzipRatio = 10;
    const Place place = locate(path);
    const uint64_t ratio = isGzipFile(path, readPacked(path, place, 3)) ? kUsualGzipRatio : 1;
    return ratio * (place.package ? place.package->entries().at(place.path).size : sizeOnDisk(place.path));
}

std::string FileTree::read(const std::string& path) try {
    const Place place = locate(path);
    std::string bytes = readPacked(path, place, kWholeFile);
    if (isGzipFile(path, bytes)) bytes = gunzip(bytes, sizeOnDisk(place.diskFile));
    return bytes;
} catch (const BadModel& error) {
    throw FileError(path, error.what());
}

std::string FileTree::readStart(const std::string& path, size_t size) {
    constexpr size_t kGzipHeaderBytes = 1024;
    const std::string bytes = readPacked(path, locate(path), size + kGzipHeaderBytes);
    return isGzipFile(path, bytes) ? gunzipStart(bytes, size) : bytes.substr(0, size);
}

}  // namespace sightline
