// What recording a quad and testing one have in common: reading the tiles' summaries, and getting at their samples.
#if defined(SIGHTLINE_RASTER_TILES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_TILES_INL_H
#undef SIGHTLINE_RASTER_TILES_INL_H
#else
#define SIGHTLINE_RASTER_TILES_INL_H
#endif

#include <algorithm>

#include "techniques/occlusion/raster/box_test-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// Writes a flat tile's plane out into its samples.
HWY_INLINE void unfold(DepthBuffer& buffer, const Tile& tile) {
    const Linear plane{tile.region.perX[tile.index], tile.region.perY[tile.index], tile.region.atCentre[tile.index]};
    const ptrdiff_t blocksPerRow = buffer.blocksPerRow;
    DepthBuffer::Block* first = &buffer.blockAt(tile.x, tile.y);
    for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
        Lanes left = valueAt(plane, hn::Sub(load(kColumnOf, lane), all(kTileReach)),
                             hn::Sub(load(kRowOf, lane), all(kTileReach)));
        for (int row = 0; row < 4; ++row) {
            for (int k = 0; k < 4; ++k) {
                store(hn::MulAdd(all(plane.perX), all(k * kBlock), left), first[row * blocksPerRow + k].samples, lane);
            }
            left = hn::Add(left, all(plane.perY * kBlock));
        }
    }
    tile.state() = DepthBuffer::kFresh;
}

HWY_NOINLINE inline void unfoldAt(DepthBuffer& buffer, int x, int y) {
    unfold(buffer, Tile(buffer, x, y));
}

/// Makes the samples of a rectangle within two by two tiles ready to be read, or written.
template <bool Write>
HWY_INLINE void open(DepthBuffer& buffer, const PixelRect& pixels) {
    const auto openAt = [&](int x, int y) HWY_ATTR {
        int32_t& state = Tile(buffer, x, y).state();
        if (HWY_UNLIKELY(state == DepthBuffer::kFlat)) unfoldAt(buffer, x, y);
        if (Write) state = DepthBuffer::kStale;
    };
    openAt(pixels.min.x, pixels.min.y);
    openAt(pixels.max.x, pixels.min.y);
    openAt(pixels.min.x, pixels.max.y);
    openAt(pixels.max.x, pixels.max.y);
}

/// How many blocks the longer side of a rectangle touches.
HWY_INLINE int blocksAcross(const PixelRect& pixels) {
    constexpr int kShift = DepthBuffer::kBlockShift;
    return 1 + std::max((pixels.max.x >> kShift) - (pixels.min.x >> kShift),
                        (pixels.max.y >> kShift) - (pixels.min.y >> kShift));
}

/// Calls visit(samples, lane, x, y) for the two by two blocks that hold a tiny quad, as most are. Doing all four, even
/// if they are the same, beats guessing wrong about a loop.
template <typename Visitor>
HWY_INLINE void forTwoByTwoBlocks(DepthBuffer& buffer, const PixelRect& samples, const Visitor& visit) {
    const ivec2 first = samples.min & -kBlock;
    const ivec2 last = samples.max & -kBlock;
    DepthBuffer::Block* bottom = &buffer.blockAt(first.x, first.y);
    DepthBuffer::Block* top = &buffer.blockAt(first.x, last.y);
    const int across = (last.x - first.x) >> DepthBuffer::kBlockShift;
    for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
        const Lanes left = hn::Add(load(kColumnOf, lane), all(first.x - samples.min.x));
        const Lanes right = hn::Add(load(kColumnOf, lane), all(last.x - samples.min.x));
        const Lanes lower = hn::Add(load(kRowOf, lane), all(first.y - samples.min.y));
        const Lanes upper = hn::Add(load(kRowOf, lane), all(last.y - samples.min.y));
        visit(bottom[0].samples, lane, left, lower);
        visit(top[across].samples, lane, right, upper);
        visit(bottom[across].samples, lane, right, lower);
        visit(top[0].samples, lane, left, upper);
    }
}

HWY_INLINE Lanes leastOf(Lanes a, Lanes b, Lanes c, Lanes d) {
    return hn::Min(hn::Min(a, b), hn::Min(c, d));
}

HWY_INLINE Lanes insideAt(const ScreenQuad& q, Lanes x, Lanes y) {
    return leastOf(valueAt(q.edges[0], x, y), valueAt(q.edges[1], x, y), valueAt(q.edges[2], x, y),
                   valueAt(q.edges[3], x, y));
}

/// The squares of this side that may hold a sample of the quad, given how far their centres are inside it. Since edges
/// measure in squares, no sample's value is farther from that of the centre than the sample itself is.
HWY_INLINE Flags touches(const ScreenQuad& q, Lanes inside, int side) {
    return hn::Ge(inside, all(-0.5f * static_cast<float>(side - 1) - 2 * q.margin));
}

/// How far a plane with these slopes strays over a tile from its value at the centre.
HWY_INLINE Lanes spreadOf(Lanes perX, Lanes perY) {
    return hn::Mul(all(kTileReach), hn::Add(hn::Abs(perX), hn::Abs(perY)));
}

/// How far the quad's lead over each tile's plane strays from that at the centre.
HWY_INLINE Lanes spreadOfLead(const DepthBuffer::Region& region, size_t lane, const ScreenQuad& q) {
    return spreadOf(hn::Sub(all(q.inverseDepth.perX), load(region.perX, lane)),
                    hn::Sub(all(q.inverseDepth.perY), load(region.perY, lane)));
}

/// The tiles whose summaries do not show that they hide the quad, given its inverse depth at their centres.
HWY_INLINE Flags mayBeInFront(const DepthBuffer::Region& region, size_t lane, const ScreenQuad& q, Lanes inverseDepth) {
    const Lanes most = hn::Add(inverseDepth, all(q.depthError));
    const Lanes spread = spreadOf(all(q.inverseDepth.perX), all(q.inverseDepth.perY));
    return hn::And(hn::Ge(hn::Add(most, spreadOfLead(region, lane, q)), load(region.atCentre, lane)),
                   hn::Ge(hn::Add(most, spread), load(region.farthest, lane)));
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
