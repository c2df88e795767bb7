// Tests a quad against the finished buffer: which of its triangles may win a sample?
#if defined(SIGHTLINE_RASTER_QUAD_TEST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_QUAD_TEST_INL_H
#undef SIGHTLINE_RASTER_QUAD_TEST_INL_H
#else
#define SIGHTLINE_RASTER_QUAD_TEST_INL_H
#endif

#include <bit>

#include "techniques/occlusion/raster/tiles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// The halves that may own some samples, given the least and the greatest value of the diagonal among them.
HWY_INLINE uint32_t halvesBetween(Lanes least, Lanes greatest, float margin) {
    return (any(hn::Ge(greatest, all(-margin))) ? kFirstHalf : 0) | (any(hn::Le(least, all(margin))) ? kSecondHalf : 0);
}

HWY_INLINE uint32_t winnersOfTiny(DepthBuffer& buffer, const ScreenQuad& q) {
    const Linear most{q.inverseDepth.perX, q.inverseDepth.perY, q.inverseDepth.atOrigin + q.depthError};
    Lanes greatest = all(-kFarInside);
    Lanes least = all(kFarInside);
    forTwoByTwoBlocks(buffer, q.samples, [&](DepthBuffer::Grid& samples, size_t lane, Lanes x, Lanes y) HWY_ATTR {
        const Flags mayWin =
            hn::And(hn::Ge(insideAt(q, x, y), all(-q.margin)), hn::Ge(valueAt(most, x, y), load(samples, lane)));
        const Lanes diagonal = valueAt(q.diagonal, x, y);
        greatest = hn::IfThenElse(mayWin, hn::Max(greatest, diagonal), greatest);
        least = hn::IfThenElse(mayWin, hn::Min(least, diagonal), least);
    });
    return halvesBetween(least, greatest, q.margin);
}

/// In the four by four blocks from the one at (x, y) on.
HWY_INLINE uint32_t winnersInBlocks(DepthBuffer& buffer, const ScreenQuad& q, int x, int y) {
    uint32_t touched = 0;
    for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
        const Lanes xs = centres(kColumnOf, lane, kBlock, x - q.samples.min.x);
        const Lanes ys = centres(kRowOf, lane, kBlock, y - q.samples.min.y);
        touched |= bitsOf(touches(q, insideAt(q, xs, ys), kBlock)) << lane;
    }
    touched &= squaresIn<DepthBuffer::kBlockShift>(q.samples, x, y);

    const Linear most{q.inverseDepth.perX, q.inverseDepth.perY, q.inverseDepth.atOrigin + q.depthError};
    const DepthBuffer::Block* first = &buffer.blockAt(x, y);
    Lanes greatest = all(-kFarInside);
    Lanes least = all(kFarInside);
    const Lanes left = all(x - q.samples.min.x);
    const Lanes bottom = all(y - q.samples.min.y);
    for (uint32_t rest = touched; rest != 0; rest &= rest - 1) {
        const size_t i = std::countr_zero(rest);
        for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
            const Lanes xs = hn::Add(load(kColumnOf, lane), hn::MulAdd(all(kColumnOf[i]), all(kBlock), left));
            const Lanes ys = hn::Add(load(kRowOf, lane), hn::MulAdd(all(kRowOf[i]), all(kBlock), bottom));
            const Flags mayWin =
                hn::And(hn::Ge(insideAt(q, xs, ys), all(-q.margin)),
                        hn::Ge(valueAt(most, xs, ys), load(first[buffer.blockSteps[i]].samples, lane)));
            const Lanes diagonal = valueAt(q.diagonal, xs, ys);
            greatest = hn::IfThenElse(mayWin, hn::Max(greatest, diagonal), greatest);
            least = hn::IfThenElse(mayWin, hn::Min(least, diagonal), least);
        }
    }
    return halvesBetween(least, greatest, q.margin);
}

/// Sets of a region's tiles.
struct TilesMet {
    uint32_t touched = 0;  ///< By the quad.
    uint32_t open = 0;     ///< Those of them that are not known to hide it.
    uint32_t ofFirst = 0;  ///< Touched by the side of the diagonal that has the first half.
    uint32_t ofSecond = 0;
    uint32_t covered = 0;
};

HWY_INLINE TilesMet tilesMet(const DepthBuffer::Region& region, const ScreenQuad& q, int x, int y) {
    TilesMet met;
    for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
        const Lanes xs = centres(kColumnOf, lane, kTile, x - q.samples.min.x);
        const Lanes ys = centres(kRowOf, lane, kTile, y - q.samples.min.y);
        const Lanes inside = insideAt(q, xs, ys);
        const Lanes diagonal = valueAt(q.diagonal, xs, ys);
        met.touched |= bitsOf(touches(q, inside, kTile)) << lane;
        met.open |= bitsOf(mayBeInFront(region, lane, q, valueAt(q.inverseDepth, xs, ys))) << lane;
        met.ofFirst |= bitsOf(touches(q, diagonal, kTile)) << lane;
        met.ofSecond |= bitsOf(touches(q, hn::Neg(diagonal), kTile)) << lane;
        met.covered |= bitsOf(hn::Gt(inside, all(kTileReach))) << lane;
    }
    met.touched &= squaresIn<DepthBuffer::kTileShift>(q.samples, x, y);
    met.open &= met.touched;
    return met;
}

/// It stops once it has found all that are `wanted`. It starts at the top, which is where things most often show.
HWY_NOINLINE inline uint32_t winnersOfLarge(DepthBuffer& buffer, const ScreenQuad& q, uint32_t wanted) {
    uint32_t found = 0;
    for (int y = q.samples.max.y & -kRegion; y + kRegion > q.samples.min.y; y -= kRegion) {
        for (int x = q.samples.min.x & -kRegion; x <= q.samples.max.x; x += kRegion) {
            DepthBuffer::Region& region = buffer.regionAt(x, y);
            const TilesMet met = tilesMet(region, q, x, y);
            if (met.open == 0) continue;
            uint32_t won = 0;
            for (size_t lane = 0; lane < kGrid; lane += laneCount()) won |= flatTiles(region, lane) << lane;
            won &= met.open & met.covered;
            found |= ((won & met.ofFirst) != 0 ? kFirstHalf : 0) | ((won & met.ofSecond) != 0 ? kSecondHalf : 0);

            for (uint32_t rest = met.open & ~won;;) {
                const uint32_t missing = wanted & ~found;
                if (missing == 0) return wanted;
                rest &=
                    ((missing & kFirstHalf) != 0 ? met.ofFirst : 0) | ((missing & kSecondHalf) != 0 ? met.ofSecond : 0);
                if (rest == 0) break;
                const Tile tile(region, x, y, 31 - std::countl_zero(rest));
                rest &= ~(1U << tile.index);
                if (tile.state() == DepthBuffer::kFlat) unfoldAt(buffer, tile.x, tile.y);
                found |= winnersInBlocks(buffer, q, tile.x, tile.y);
            }
        }
    }
    return found & wanted;
}

/// Those of its halves that may win a sample.
HWY_INLINE uint32_t winnersOf(DepthBuffer& buffer, const ScreenQuad& q) {
    // Whichever half of its stored quad a triangle is, on the screen it lies where a first half would.
    const uint32_t wanted = q.halves == kBothHalves ? kBothHalves : kFirstHalf;
    const int across = blocksAcross(q.samples);
    uint32_t found = 0;
    if (across > 4) {
        found = winnersOfLarge(buffer, q, wanted);
    } else {
        open<false>(buffer, q.samples);
        const ivec2 first = q.samples.min & -kBlock;
        found = wanted & (across <= 2 ? winnersOfTiny(buffer, q) : winnersInBlocks(buffer, q, first.x, first.y));
    }
    return q.halves == kSecondHalf ? found << 1 : found;
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
