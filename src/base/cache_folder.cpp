#include "base/cache_folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <vector>

#include "base/error.h"
#include "platform/paths.h"

namespace sightline {
namespace {

/// An unfinished file that has not grown for this long was left by a program that was killed.
constexpr std::chrono::minutes kAbandonedAfter(10);

struct CacheEntry {
    std::filesystem::path path;
    std::filesystem::file_time_type used;
    uint64_t size = 0;
};

}  // namespace

std::string CacheFolder::fileOf(uint64_t key, std::string_view extension) const {
    return fmt::format("{}/{:016x}.{}", path_, key, extension);
}

void CacheFolder::create() const {
    std::error_code error;
    std::filesystem::create_directories(platform::toPath(path_), error);
    if (error) throw FileError(path_, "cannot write: " + error.message());
}

void CacheFolder::markUsed(const std::string& file) {
    std::error_code ignored;
    std::filesystem::last_write_time(platform::toPath(file), std::filesystem::file_time_type::clock::now(), ignored);
}

void CacheFolder::evict(uint64_t room) const {
    namespace fs = std::filesystem;
    std::vector<CacheEntry> entries;
    std::error_code error;
    std::error_code ignored;
    for (fs::directory_iterator file(platform::toPath(path_), error), end; !error && file != end;
         file.increment(error)) {
        std::error_code noSize;
        std::error_code noTime;
        const CacheEntry entry{file->path(), file->last_write_time(noTime), file->file_size(noSize)};
        if (noSize || noTime) continue;
        if (entry.path.extension() == ".tmp") {
            if (entry.used < fs::file_time_type::clock::now() - kAbandonedAfter) fs::remove(entry.path, ignored);
        } else {
            entries.push_back(entry);
        }
    }

    std::ranges::sort(entries, std::greater(), &CacheEntry::used);
    uint64_t total = room;
    for (size_t i = 0; i < entries.size(); ++i) {
        total += entries[i].size;
        if (total > capacity_ && i >= alwaysKept_) fs::remove(entries[i].path, ignored);
    }
}

}  // namespace sightline
