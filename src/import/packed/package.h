// A zip or tar archive. Its files are read into memory when they are needed, and nothing is ever written to the disk.
#pragma once

#include <cstdint>
#include <istream>
#include <map>
#include <memory>
#include <string>
#include <string_view>

namespace sightline {

class Package {
public:
    struct Entry {
        uint64_t size = 0;
        uint64_t offset = 0;
        uint64_t number = 0;
    };

    virtual ~Package() = default;

    /// Its regular files, by paths with forward slashes and no "." or ".." in them.
    const std::map<std::string, Entry>& entries() const { return entries_; }

    /// The first `most` bytes, or all. Throws BadModel.
    virtual std::string read(const Entry& entry, uint64_t most) = 0;

protected:
    void add(std::string_view name, const Entry& entry);

private:
    std::map<std::string, Entry> entries_;
};

// These throw BadModel. `onDisk` is the size of the outermost file, which bounds what may come out of it.
std::unique_ptr<Package> openZip(std::unique_ptr<std::istream> stream, uint64_t onDisk);
std::unique_ptr<Package> openTar(std::string bytes);

}  // namespace sightline
