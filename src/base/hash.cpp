#include "base/hash.h"

#include <xxhash.h>

namespace sightline {

uint64_t hashBytes(const void* data, size_t size, uint64_t seed) {
    return XXH3_64bits_withSeed(data, size, seed);
}

}  // namespace sightline
