// A folder of files that can be made again, of bounded size. Entries are written whole (files.h) and an open file
// outlives its name, so any number of programs may read, write and evict at once.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace sightline {

class CacheFolder {
public:
    /// The `alwaysKept` entries that were used last stay even if they alone are over the capacity.
    CacheFolder(std::string path, uint64_t capacity, size_t alwaysKept = 0)
        : path_(std::move(path)), capacity_(capacity), alwaysKept_(alwaysKept) {}

    const std::string& path() const { return path_; }
    uint64_t capacity() const { return capacity_; }

    std::string fileOf(uint64_t key, std::string_view extension) const;

    /// Throws FileError.
    void create() const;

    /// Puts an entry last in the order of eviction.
    static void markUsed(const std::string& file);

    /// Removes the entries that were used longest ago until `room` more bytes fit, and the unfinished files of programs
    /// that were killed. What cannot be removed stays.
    void evict(uint64_t room = 0) const;

private:
    std::string path_;
    uint64_t capacity_;
    size_t alwaysKept_;
};

}  // namespace sightline
