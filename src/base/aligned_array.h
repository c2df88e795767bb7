#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>

namespace sightline {

/// What whole SIMD vectors are loaded from and stored to. The alignment is in the type, since a misplaced member would
/// go unnoticed for as long as the optimiser kept it in registers. It suits the widest vector that fits.
template <typename T, size_t Size>
struct alignas(std::min<size_t>(std::bit_ceil(Size * sizeof(T)), 64)) AlignedArray : std::array<T, Size> {};

}  // namespace sightline
