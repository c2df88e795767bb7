// The disk, with each archive on it also a folder: "house.zip/textures/wall.png" is a path like any other.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "platform/files.h"

namespace sightline {

class Package;

/// Whether the name ends as that of a zip or tar archive does.
bool isPackageName(std::string_view path);

/// Any thread may call its members. They throw FileError for an archive on the way that is damaged or past the limits.
class FileTree {
public:
    /// An archive is a regular file, and with a slash after its name a folder.
    platform::FileKind kindOf(const std::string& path);
    bool isFile(const std::string& path) { return kindOf(path) == platform::FileKind::Regular; }

    /// The names in a folder, sorted. `folder` ends in a slash.
    std::vector<std::string> list(const std::string& folder);

    /// The outermost archive that holds the path, or else the path itself.
    std::string diskFileOf(const std::string& path) { return locate(path).diskFile; }

    // Of a regular file. What gzip has packed is unpacked, whatever its name; its size is then only an estimate.
    uint64_t sizeOf(const std::string& path);
    std::string read(const std::string& path);
    std::string readStart(const std::string& path, size_t size);

private:
    struct Place {
        Package* package = nullptr;  ///< Null on the disk.
        std::string path;            ///< Within the package, or on the disk.
        std::string diskFile;
    };

    Place locate(const std::string& path);
    Package& open(const std::string& path, const Place& place);
    std::string readPacked(const std::string& path, const Place& place, uint64_t most);

    std::recursive_mutex mutex_;
    std::map<std::string, std::shared_ptr<Package>> packages_;
};

}  // namespace sightline
