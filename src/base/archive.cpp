#include "base/archive.h"

#include <cstring>

namespace sightline {

Archive Archive::appendingTo(std::string& bytes) {
    return writer([&bytes](void* data, size_t size) { bytes.append(static_cast<const char*>(data), size); });
}

Archive Archive::readingFrom(std::string_view bytes) {
    const auto read = [next = bytes.data()](void* data, size_t size) mutable {
        std::memcpy(data, next, size);
        next += size;
    };
    return reader(read, bytes.size());
}

uint64_t Archive::length(uint64_t count, size_t leastItemSize) {
    field(count);
    if (reading_ && count > left_ / leastItemSize) throw ArchiveCutShort();
    return count;
}

void Archive::move(void* data, size_t size) {
    if (size == 0) return;
    if (reading_) {
        if (size > left_) throw ArchiveCutShort();
        left_ -= size;
    }
    mover_(data, size);
}

}  // namespace sightline
