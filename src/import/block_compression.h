// The S3TC, RGTC and BPTC chapters of the Khronos Data Format Specification, which Direct3D calls BC1 to BC7.
#pragma once

#include <array>

#include "geometry/math.h"

namespace sightline {

enum class BlockFormat : uint8_t { Bc1, Bc2, Bc3, Bc4, Bc5, Bc7 };

/// Four rows of four.
using Texels = std::array<u8vec4, 16>;

inline size_t bytesPerBlock(BlockFormat format) {
    return format == BlockFormat::Bc1 || format == BlockFormat::Bc4 ? 8 : 16;
}

Texels decodeBlock(BlockFormat format, const char* block);

}  // namespace sightline
