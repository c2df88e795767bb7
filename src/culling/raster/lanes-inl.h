// The rasteriser's shorthand for Highway, which includes each -inl.h file once for every instruction set.
#if defined(SIGHTLINE_RASTER_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_LANES_INL_H
#undef SIGHTLINE_RASTER_LANES_INL_H
#else
#define SIGHTLINE_RASTER_LANES_INL_H
#endif

#include <hwy/highway.h>

#include "culling/raster/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// At most a block of samples, or a group of triangles.
using Floats = hn::CappedTag<float, DepthBuffer::kBlockSamples>;
using Lanes = hn::Vec<Floats>;
using Flags = hn::Mask<Floats>;

using Tile = DepthBuffer::Tile;
using State = DepthBuffer::State;
constexpr float kTileReach = DepthBuffer::kTileReach;
constexpr int kBlock = DepthBuffer::kBlockSide;
constexpr int kTile = DepthBuffer::kTileSide;

/// Where each sample of a block lies in it.
alignas(64) inline constexpr float kSampleX[] = {0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3};
alignas(64) inline constexpr float kSampleY[] = {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3};

HWY_INLINE Lanes all(float value) {
    return hn::Set(Floats(), value);
}

HWY_INLINE Lanes all(int value) {
    return all(static_cast<float>(value));
}

HWY_INLINE Flags none() {
    return hn::FirstN(Floats(), 0);
}

HWY_INLINE bool any(Flags flags) {
    return !hn::AllFalse(Floats(), flags);
}

HWY_INLINE uint32_t bitsOf(Flags flags) {
    std::array<uint8_t, 8> bytes{};
    hn::StoreMaskBits(Floats(), flags, bytes.data());
    return bytes[0] | uint32_t{bytes[1]} << 8;
}

HWY_INLINE Lanes valueAt(const Linear& f, Lanes x, Lanes y) {
    return hn::MulAdd(all(f.perX), x, hn::MulAdd(all(f.perY), y, all(f.atOrigin)));
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
