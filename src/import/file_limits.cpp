#include "import/file_limits.h"

#include <fmt/format.h>

#include "scene/model.h"

namespace sightline {
namespace {

void addWithin(uint64_t& total, uint64_t count, uint64_t limit, const char* what) {
    checkLimit(count, limit, what);  // First, so that the sum cannot overflow.
    total += count;
    checkLimit(total, limit, what);
}

}  // namespace

void checkLimit(uint64_t count, uint64_t limit, const char* what) {
    if (count > limit) throw PastLimit(fmt::format("has {} {} or more; the limit is {}", count, what, limit));
}

void Tally::addTriangles(uint64_t count) {
    addWithin(triangles_, count, kMaxStoredTriangles, "triangles");
    addBytes(count * 3 * sizeof(uint32_t));
}

void Tally::addVertices(uint64_t count) {
    addWithin(vertices_, count, kMaxVertices, "vertices");
    addBytes(count * sizeof(ModelVertex));
}

void Tally::addInstances(uint64_t count) {
    addWithin(instances_, count, kMaxInstances, "nodes and instances");
    addBytes(count * sizeof(ModelInstance));
}

void Tally::addBytes(uint64_t count) {
    checkRoomFor(count);
    bytes_ += count;
}

void Tally::checkRoomFor(uint64_t bytes) const {
    if (bytes > memoryBytes_ - bytes_) {
        throw PastLimit(fmt::format("needs more than the {} MB of memory that there is", memoryBytes_ / 1'000'000));
    }
}

}  // namespace sightline
