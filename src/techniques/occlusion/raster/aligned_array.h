#pragma once

#include <array>

namespace sightline {

/// What whole SIMD vectors are loaded from and stored to. The alignment is in the type, since a misplaced member would
/// go unnoticed for as long as the optimiser kept it in registers.
template <typename T, size_t Size>
struct alignas(64) AlignedArray : std::array<T, Size> {};

}  // namespace sightline
