#pragma once

#include <bit>
#include <cstdint>

#include "geometry/math.h"

namespace sightline {

inline uint64_t scramble(uint64_t bits) {
    bits *= 0x9E3779B97F4A7C15;
    bits ^= bits >> 32;
    bits *= 0xD6E8FEB86659FD93;
    return bits ^ bits >> 29;
}

/// The same for corners that agree to the bit, within one instance.
inline uint64_t keyOfCorner(const vec3& corner, uint32_t instance = 0) {
    const auto bits = [&](int axis) -> uint64_t { return std::bit_cast<uint32_t>(corner[axis]); };
    return scramble(scramble(bits(0) << 32 | bits(1)) + (bits(2) << 32 | instance));
}

}  // namespace sightline
