// Finds where a large triangle that is mostly hidden may still show. The driver then need not rasterise the rest of it.
#if defined(SIGHTLINE_RASTER_GLIMPSES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_GLIMPSES_INL_H
#undef SIGHTLINE_RASTER_GLIMPSES_INL_H
#else
#define SIGHTLINE_RASTER_GLIMPSES_INL_H
#endif

#include <optional>

#include "culling/raster/fill-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// A glimpse costs a draw of its own, so less than this is not worth saving.
constexpr int kLeastHiddenTiles = 12;

/// Calls visit(region, x, y, touched, met) with the tiles of each region that the triangle touches, and those among
/// them that are not known to hide it.
template <typename Visitor>
HWY_INLINE void forEachRegion(DepthBuffer& buffer, const ScreenTriangle& t, const Visitor& visit) {
    for (int y = t.samples.min.y & -kRegion; y <= t.samples.max.y; y += kRegion) {
        for (int x = t.samples.min.x & -kRegion; x <= t.samples.max.x; x += kRegion) {
            DepthBuffer::Region& region = buffer.regionAt(x, y);
            uint32_t touched = 0;
            uint32_t inFront = 0;
            for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
                const Lanes xs = centres(kColumnOf, lane, kTile, x - t.samples.min.x);
                const Lanes ys = centres(kRowOf, lane, kTile, y - t.samples.min.y);
                touched |= bitsOf(hn::Ge(insideAt(t, xs, ys), all(-kTileReach - 2 * t.margin))) << lane;
                inFront |= bitsOf(mayBeInFront(region, lane, t, valueAt(t.closeness, xs, ys))) << lane;
            }
            touched &= squaresIn<DepthBuffer::kTileShift>(t.samples, x, y);
            visit(region, x, y, touched, touched & inFront);
        }
    }
}

/// The whole tiles around the samples that it may win.
HWY_INLINE PixelRect boundsOfWins(DepthBuffer& buffer, const ScreenTriangle& t) {
    PixelRect bounds{t.samples.max + kTile, t.samples.min - kTile};
    Doubts unused;
    forEachRegion(
        buffer, t, [&](DepthBuffer::Region& region, int x, int y, uint32_t /*touched*/, uint32_t met) HWY_ATTR {
            // From both ends in turn: once those show, most of the tiles between them need no test.
            for (bool last = true; met != 0; last = !last) {
                const Tile tile(region, x, y, last ? 31 - std::countl_zero(met) : std::countr_zero(met));
                met &= ~(1U << tile.index);
                if (tile.x >= bounds.min.x && tile.x <= bounds.max.x && tile.y >= bounds.min.y &&
                    tile.y <= bounds.max.y)
                    continue;
                if (tile.state() != DepthBuffer::kFlat && !fillBlocks<false>(buffer, t, tile.x, tile.y, unused))
                    continue;
                bounds = {glm::min(bounds.min, ivec2(tile.x, tile.y)),
                          glm::max(bounds.max, ivec2(tile.x, tile.y) + (kTile - 1))};
            }
        });
    return bounds;
}

/// Nothing if under a fifth of the triangle is hidden. Its pixels are empty if it is wholly hidden.
HWY_NOINLINE inline std::optional<Sighting> findSighting(DepthBuffer& buffer, const ScreenTriangle t) {
    int tiles = 0;
    int hidden = 0;
    forEachRegion(buffer, t,
                  [&](DepthBuffer::Region& /*region*/, int /*x*/, int /*y*/, uint32_t touched, uint32_t met) {
                      tiles += std::popcount(touched);
                      hidden += std::popcount(touched & ~met);
                  });
    if (hidden < kLeastHiddenTiles || 5 * hidden < tiles) return std::nullopt;
    return Sighting{t.draw, t.place, boundsOfWins(buffer, t), tiles, hidden};
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
