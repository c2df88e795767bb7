// What a file may ask of us. Each limit lies well above real models; docs/files.md lists them.
#pragma once

#include <cstdint>

namespace sightline {

inline constexpr uint64_t kMaxFileBytes = uint64_t{16} << 30;
inline constexpr uint64_t kMaxStoredTriangles = 500'000'000;    ///< Each mesh counted once.
inline constexpr uint64_t kMaxVertices = 1'500'000'000;         ///< Enough for triangles that share none.
inline constexpr uint64_t kMaxPlacedTriangles = 4'000'000'000;  ///< With instances expanded; a Scene counts in 32 bits.
inline constexpr uint64_t kMaxInstances = 20'000'000;
inline constexpr int kMaxNodeDepth = 1000;
inline constexpr int kMaxImageSide = 32768;
inline constexpr uint64_t kMaxImagePixels = uint64_t{16384} * 16384;

}  // namespace sightline
