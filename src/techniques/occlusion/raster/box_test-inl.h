// Tests a rectangle at one inverse depth against the buffer: first a region's tiles at once, then sample by sample.
#if defined(SIGHTLINE_RASTER_BOX_TEST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_BOX_TEST_INL_H
#undef SIGHTLINE_RASTER_BOX_TEST_INL_H
#else
#define SIGHTLINE_RASTER_BOX_TEST_INL_H
#endif

#include <algorithm>
#include <bit>

#include "techniques/occlusion/raster/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

HWY_INLINE void summarise(DepthBuffer& buffer, DepthBuffer::Region& region, size_t tile, int firstBlock) {
    const DepthBuffer::Block* first = &buffer.blocks[firstBlock];
    Lanes farthest = all(std::numeric_limits<float>::infinity());
    for (ptrdiff_t i = 0; i < 4; ++i) {
        for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
            const auto block = [&](int k) HWY_ATTR { return load(first[i * buffer.blocksPerRow + k].samples, lane); };
            farthest = hn::Min(farthest, hn::Min(hn::Min(block(0), block(1)), hn::Min(block(2), block(3))));
        }
    }
    region.farthest[tile] = hn::GetLane(hn::MinOfLanes(Floats(), farthest));
    region.state[tile] = DepthBuffer::kFresh;
}

HWY_INLINE void summarise(DepthBuffer& buffer, const Tile& tile) {
    summarise(buffer, tile.region, tile.index, buffer.blockIndex(tile.x, tile.y));
}

/// Whether a new look at its samples shows all of a tile to be closer. It looks only when that might help.
HWY_INLINE bool hidesAfterAll(DepthBuffer& buffer, const Tile& tile, float inverseDepth) {
    if (tile.state() != DepthBuffer::kStale) return false;
    const DepthBuffer::Block* first = &buffer.blockAt(tile.x, tile.y);
    if (std::min(first->samples.front(), first[buffer.blockSteps.back()].samples.back()) <= inverseDepth) return false;
    summarise(buffer, tile);
    return inverseDepth < tile.region.farthest[tile.index];
}

HWY_INLINE bool blocksMayShow(DepthBuffer& buffer, const PixelRect& part, float inverseDepth) {
    const vec2 centre = 0.5f * vec2(part.min + part.max);
    const vec2 half = 0.5f * vec2(part.max - part.min);
    const int left = part.min.x & -kBlock;
    for (int y = part.max.y & -kBlock; y + kBlock > part.min.y; y -= kBlock) {
        Flags shows = none();
        for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
            const Lanes fromCentreY = hn::Add(load(kRowOf, lane), all(static_cast<float>(y) - centre.y));
            const Lanes reaching =
                hn::IfThenElse(hn::Le(hn::Abs(fromCentreY), all(half.y)), all(inverseDepth), all(-1));
            Lanes fromCentreX = hn::Add(load(kColumnOf, lane), all(static_cast<float>(left) - centre.x));
            const DepthBuffer::Block* block = &buffer.blockAt(left, y);
            for (int x = left; x <= part.max.x; x += kBlock, ++block) {
                shows = hn::Or(shows, hn::And(hn::Le(hn::Abs(fromCentreX), all(half.x)),
                                              hn::Le(load(block->samples, lane), reaching)));
                fromCentreX = hn::Add(fromCentreX, all(kBlock));
            }
        }
        if (any(shows)) return true;
    }
    return false;
}

HWY_INLINE bool planeMayShow(const Tile& tile, const PixelRect& part, float inverseDepth) {
    const vec2 slope(tile.region.perX[tile.index], tile.region.perY[tile.index]);
    const vec2 least = glm::min(slope * (vec2(part.min & (kTile - 1)) - kTileReach),
                                slope * (vec2(part.max & (kTile - 1)) - kTileReach));
    return inverseDepth >= tile.region.atCentre[tile.index] + least.x + least.y;
}

/// It starts at the top, which is where things most often show.
inline bool mayShow(DepthBuffer& buffer, const PixelRect& samples, float inverseDepth) {
    for (int y = samples.max.y & -kRegion; y + kRegion > samples.min.y; y -= kRegion) {
        for (int x = samples.min.x & -kRegion; x <= samples.max.x; x += kRegion) {
            DepthBuffer::Region& region = buffer.regionAt(x, y);
            uint32_t open = 0;
            for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
                open |= bitsOf(hn::Le(load(region.farthest, lane), all(inverseDepth))) << lane;
            }
            for (open &= squaresIn<DepthBuffer::kTileShift>(samples, x, y); open != 0;
                 open &= std::bit_floor(open) - 1) {
                const Tile tile(region, x, y, 31 - std::countl_zero(open));
                if (hidesAfterAll(buffer, tile, inverseDepth)) continue;
                const PixelRect part = samples.intersection(tile.pixels());
                if (tile.state() == DepthBuffer::kFlat ? planeMayShow(tile, part, inverseDepth)
                                                       : blocksMayShow(buffer, part, inverseDepth)) {
                    return true;
                }
            }
        }
    }
    return false;
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
