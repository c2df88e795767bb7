#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>

namespace sightline {

/// XXH3 of the bytes: the same on every machine and in every release, so it may be stored. Chain calls by `seed`.
uint64_t hashBytes(const void* data, size_t size, uint64_t seed = 0);

/// The same for a contiguous range of padding-free values.
template <typename Range>
uint64_t hashRange(const Range& range, uint64_t seed = 0) {
    return hashBytes(std::data(range), std::size(range) * sizeof(*std::data(range)), seed);
}

}  // namespace sightline
