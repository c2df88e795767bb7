// Finds where a large quad that is mostly hidden may still show. The driver then need not rasterise the rest of it.
#if defined(SIGHTLINE_RASTER_SCISSOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_SCISSOR_INL_H
#undef SIGHTLINE_RASTER_SCISSOR_INL_H
#else
#define SIGHTLINE_RASTER_SCISSOR_INL_H
#endif

#include <optional>

#include "techniques/occlusion/raster/quad_test-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// A scissored draw costs a draw of its own, so less than this is not worth saving.
constexpr int kLeastHiddenTiles = 12;

/// Calls visit(region, x, y, tiles) for each region of the quad's rectangle.
template <typename Visitor>
HWY_INLINE void forEachRegion(DepthBuffer& buffer, const ScreenQuad& q, const Visitor& visit) {
    for (int y = q.samples.min.y & -kRegion; y <= q.samples.max.y; y += kRegion) {
        for (int x = q.samples.min.x & -kRegion; x <= q.samples.max.x; x += kRegion) {
            DepthBuffer::Region& region = buffer.regionAt(x, y);
            visit(region, x, y, tilesMet(region, q, x, y));
        }
    }
}

/// The whole tiles around the samples that it may win.
HWY_INLINE PixelRect boundsOfWins(DepthBuffer& buffer, const ScreenQuad& q) {
    PixelRect bounds;
    forEachRegion(buffer, q, [&](DepthBuffer::Region& region, int x, int y, const TilesMet& met) HWY_ATTR {
        // From both ends in turn: once those show, most of the tiles between them need no test.
        uint32_t open = met.open;
        for (bool last = true; open != 0; last = !last) {
            const Tile tile(region, x, y, last ? 31 - std::countl_zero(open) : std::countr_zero(open));
            open &= ~(1U << tile.index);
            if (tile.x >= bounds.min.x && tile.x <= bounds.max.x && tile.y >= bounds.min.y && tile.y <= bounds.max.y)
                continue;
            if (tile.state() != DepthBuffer::kFlat && winnersInBlocks(buffer, q, tile.x, tile.y) == 0) continue;
            bounds = bounds.around(tile.pixels());
        }
    });
    return bounds;
}

/// Of these halves of the quad, which may win. Nothing if under a fifth of them is hidden.
HWY_NOINLINE inline std::optional<PartlyHiddenQuad> findPartlyHidden(DepthBuffer& buffer, ScreenQuad q,
                                                                     uint32_t halves) {
    if (halves != q.halves) {
        const Linear& d = q.diagonal;
        const size_t other = halves == kFirstHalf ? 2 : 0;
        q.edges[other] = q.edges[other + 1] = halves == kFirstHalf ? d : Linear{-d.perX, -d.perY, -d.atOrigin};
    }
    int tiles = 0;
    int hidden = 0;
    forEachRegion(buffer, q, [&](DepthBuffer::Region& /*region*/, int /*x*/, int /*y*/, const TilesMet& met) {
        tiles += std::popcount(met.touched);
        hidden += std::popcount(met.touched & ~met.open);
    });
    if (hidden < kLeastHiddenTiles || 5 * hidden < tiles) return std::nullopt;
    return PartlyHiddenQuad{q.draw, q.trianglesOf(halves), boundsOfWins(buffer, q), tiles, hidden};
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
