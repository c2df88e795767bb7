// The rasteriser's shorthand for Highway, which includes each -inl.h file once for every instruction set.
#if defined(SIGHTLINE_RASTER_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_LANES_INL_H
#undef SIGHTLINE_RASTER_LANES_INL_H
#else
#define SIGHTLINE_RASTER_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <bit>

#include "techniques/occlusion/raster/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// At most a grid of the buffer, or a group of quads.
using Floats = hn::CappedTag<float, DepthBuffer::kGridSquares>;
using Lanes = hn::Vec<Floats>;
using Flags = hn::Mask<Floats>;
using Integers = hn::RebindToSigned<Floats>;
using Sets = hn::Vec<Integers>;

constexpr size_t kGrid = DepthBuffer::kGridSquares;
constexpr float kTileReach = DepthBuffer::kTileReach;
constexpr int kBlock = DepthBuffer::kBlockSide;
constexpr int kTile = DepthBuffer::kTileSide;
constexpr int kRegion = DepthBuffer::kRegionSide;

/// Where each square of a grid lies in it.
inline constexpr DepthBuffer::Grid kColumnOf = {{0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3}};
inline constexpr DepthBuffer::Grid kRowOf = {{0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3}};

/// One tile of a region, with its first pixel.
struct Tile {
    Tile(DepthBuffer& buffer, int anyX, int anyY)
        : region(buffer.regionAt(anyX, anyY)),
          index(DepthBuffer::tileInRegion(anyX, anyY)),
          x(anyX & -kTile),
          y(anyY & -kTile) {}
    Tile(DepthBuffer::Region& owner, int regionX, int regionY, int place)
        : region(owner), index(place), x(regionX + (place & 3) * kTile), y(regionY + (place >> 2) * kTile) {}

    int32_t& state() const { return region.state[index]; }
    PixelRect pixels() const { return {{x, y}, {x + kTile - 1, y + kTile - 1}}; }

    DepthBuffer::Region& region;
    int index;
    int x;
    int y;
};

/// The squares of a grid that hold a pixel of the rectangle, which must touch the grid. Their side is 1 << Shift.
template <int Shift>
HWY_INLINE uint32_t squaresIn(const PixelRect& pixels, int gridX, int gridY) {
    const int left = std::max((pixels.min.x - gridX) >> Shift, 0);
    const int right = std::min((pixels.max.x - gridX) >> Shift, 3);
    const int bottom = std::max((pixels.min.y - gridY) >> Shift, 0);
    const int top = std::min((pixels.max.y - gridY) >> Shift, 3);
    return ((2U << right) - (1U << left)) * 0x1111 & ((16U << 4 * top) - (1U << 4 * bottom));
}

HWY_INLINE size_t laneCount() {
    return hn::Lanes(Floats());
}

// In these two, `first` is a multiple of the lanes.
template <typename T, size_t Size>
HWY_INLINE hn::Vec<hn::Rebind<T, Floats>> load(const AlignedArray<T, Size>& values, size_t first = 0) {
    return hn::Load(hn::Rebind<T, Floats>(), values.data() + first);
}

template <typename Vector, typename T, size_t Size>
HWY_INLINE void store(Vector lanes, AlignedArray<T, Size>& values, size_t first = 0) {
    hn::Store(lanes, hn::Rebind<T, Floats>(), values.data() + first);
}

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
    static_assert(std::endian::native == std::endian::little);
    std::array<uint8_t, 8> bytes{};
    hn::StoreMaskBits(Floats(), flags, bytes.data());
    return std::bit_cast<uint16_t>(std::array{bytes[0], bytes[1]});  // GCC would take a shift and an or literally.
}

/// Bits beyond the lanes do not count.
HWY_INLINE Flags flagsOf(uint32_t bits) {
    bits &= (1U << laneCount()) - 1;
    const std::array<uint8_t, 8> bytes = {static_cast<uint8_t>(bits), static_cast<uint8_t>(bits >> 8)};
    return hn::LoadMaskBits(Floats(), bytes.data());
}

/// For each byte, the places of its set bits. Highway's Compress() copies a table like this on every call.
alignas(64) inline constexpr auto kSetBits = [] {
    std::array<std::array<uint16_t, 8>, 256> table{};
    for (uint32_t byte = 0; byte < table.size(); ++byte) {
        for (uint32_t rest = byte, i = 0; rest != 0; rest &= rest - 1) {
            table[byte][i++] = static_cast<uint16_t>(std::countr_zero(rest));
        }
    }
    return table;
}();

/// Appends `first` plus the place of each bit that is set among the lowest `width` to a list of `count` items, with no
/// branch. Returns the new count. The list needs room for eight more than that.
HWY_INLINE size_t appendSetBits(uint16_t* list, size_t count, size_t first, uint32_t bits, size_t width) {
    const hn::CappedTag<uint16_t, 8> d;
    for (size_t bit = 0; bit < width; bit += 8) {
        const uint32_t byte = bits >> bit & 0xff;
        const auto offset = hn::Set(d, static_cast<uint16_t>(first + bit));
        for (size_t lane = 0; lane < 8; lane += hn::Lanes(d)) {
            hn::StoreU(hn::Add(hn::LoadU(d, &kSetBits[byte][lane]), offset), d, list + count + lane);
        }
        count += std::popcount(byte);
    }
    return count;
}

/// The places of a set of lanes, in the first lanes. Only AVX-512 has more lanes than a row of the table.
HWY_INLINE Sets placesOfSetBits(uint32_t lanes) {
    const Integers d;
#if HWY_TARGET <= HWY_AVX3
    return hn::Compress(hn::Iota(d, 0), hn::RebindMask(d, flagsOf(lanes)));
#else
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint16_t, Integers>(), kSetBits[lanes].data()));
#endif
}

HWY_INLINE uint32_t flatTiles(const DepthBuffer::Region& region, size_t lane) {
    const Integers d;
    return bitsOf(hn::RebindMask(Floats(), hn::Eq(load(region.state, lane), hn::Set(d, DepthBuffer::kFlat))));
}

/// One coordinate of the centres of a grid's squares, for a grid that starts at `first`.
HWY_INLINE Lanes centres(const DepthBuffer::Grid& places, size_t lane, int side, int first) {
    return hn::MulAdd(load(places, lane), all(side), all(0.5f * static_cast<float>(2 * first + side - 1)));
}

HWY_INLINE Lanes valueAt(const Linear& f, Lanes x, Lanes y) {
    return hn::MulAdd(all(f.perX), x, hn::MulAdd(all(f.perY), y, all(f.atOrigin)));
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
