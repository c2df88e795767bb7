// Tests a rectangle at one closeness against the buffer: first tile by tile, then sample by sample.
#if defined(SIGHTLINE_RASTER_BOX_TEST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_BOX_TEST_INL_H
#undef SIGHTLINE_RASTER_BOX_TEST_INL_H
#else
#define SIGHTLINE_RASTER_BOX_TEST_INL_H
#endif

#include <algorithm>

#include "culling/raster/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// Whether every sample of the tile with this corner is closer. Its summary is renewed only when that might help.
HWY_INLINE bool tileHides(const DepthBuffer& buffer, Tile& tile, int x, int y, float closeness) {
    if (closeness < tile.farthest) return true;
    const DepthBuffer::Block* row = &buffer.blocks[buffer.blockAt(x, y)];
    if (tile.state != State::Stale || row->samples[0] <= closeness) return false;

    const Floats d;
    Lanes farthest = all(std::numeric_limits<float>::infinity());
    for (int i = 0; i < kTile / kBlock; ++i, row += buffer.blocksPerRow) {
        for (size_t lane = 0; lane < DepthBuffer::kBlockSamples; lane += hn::Lanes(d)) {
            const auto block = [&](int k) HWY_ATTR { return hn::Load(d, &row[k].samples[lane]); };
            farthest = hn::Min(farthest, hn::Min(hn::Min(block(0), block(1)), hn::Min(block(2), block(3))));
        }
    }
    tile.farthest = hn::GetLane(hn::MinOfLanes(d, farthest));
    tile.state = State::Fresh;
    return closeness < tile.farthest;
}

HWY_INLINE PixelRect partInTile(const PixelRect& samples, int x, int y) {
    return samples.intersection({{x, y}, {x + kTile - 1, y + kTile - 1}});
}

HWY_INLINE bool blocksMayShow(const DepthBuffer& buffer, const PixelRect& part, float closeness) {
    const Floats d;
    const vec2 centre = 0.5f * vec2(part.min + part.max);
    const vec2 half = 0.5f * vec2(part.max - part.min);
    const int left = part.min.x & -kBlock;
    for (int y = part.max.y & -kBlock; y + kBlock > part.min.y; y -= kBlock) {
        Flags shows = none();
        for (size_t lane = 0; lane < DepthBuffer::kBlockSamples; lane += hn::Lanes(d)) {
            const Lanes fromCentreY = hn::Add(hn::Load(d, kSampleY + lane), all(static_cast<float>(y) - centre.y));
            const Lanes reaching = hn::IfThenElse(hn::Le(hn::Abs(fromCentreY), all(half.y)), all(closeness), all(-1));
            Lanes fromCentreX = hn::Add(hn::Load(d, kSampleX + lane), all(static_cast<float>(left) - centre.x));
            const DepthBuffer::Block* block = &buffer.blocks[buffer.blockAt(left, y)];
            for (int x = left; x <= part.max.x; x += kBlock, ++block) {
                shows = hn::Or(shows, hn::And(hn::Le(hn::Abs(fromCentreX), all(half.x)),
                                              hn::Le(hn::Load(d, &block->samples[lane]), reaching)));
                fromCentreX = hn::Add(fromCentreX, all(kBlock));
            }
        }
        if (any(shows)) return true;
    }
    return false;
}

HWY_INLINE bool planeMayShow(const Linear& plane, const PixelRect& part, float closeness) {
    const vec2 low = vec2(part.min & (kTile - 1)) - kTileReach;
    const vec2 high = vec2(part.max & (kTile - 1)) - kTileReach;
    return closeness >= plane.atOrigin + std::min(plane.perX * low.x, plane.perX * high.x) +
                            std::min(plane.perY * low.y, plane.perY * high.y);
}

/// It starts at the top, which is where things most often show.
inline bool mayShow(DepthBuffer& buffer, const PixelRect& samples, float closeness) {
    for (int y = samples.max.y & -kTile; y + kTile > samples.min.y; y -= kTile) {
        Tile* tile = &buffer.tiles[buffer.tileAt(samples.min.x, y)];
        for (int x = samples.min.x & -kTile; x <= samples.max.x; x += kTile, ++tile) {
            if (tileHides(buffer, *tile, x, y, closeness)) continue;
            const PixelRect part = partInTile(samples, x, y);
            if (tile->state == State::Flat ? planeMayShow(tile->plane, part, closeness)
                                           : blocksMayShow(buffer, part, closeness)) {
                return true;
            }
        }
    }
    return false;
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
