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

/// Collects the halves of a quad that may win any of the samples that it is shown.
class Winners {
public:
    HWY_INLINE explicit Winners(const ScreenQuad& q)
        : q_(q),
          most_{q.inverseDepth.perX, q.inverseDepth.perY, q.inverseDepth.atOrigin + q.depthError},
          least_(all(kFarInside)),
          greatest_(all(-kFarInside)) {}

    HWY_INLINE void test(Lanes x, Lanes y, Lanes stored) {
        const Flags mayWin = hn::And(hn::Ge(insideAt(q_, x, y), all(-q_.margin)), hn::Ge(valueAt(most_, x, y), stored));
        const Lanes diagonal = valueAt(q_.diagonal, x, y);
        least_ = hn::IfThenElse(mayWin, hn::Min(least_, diagonal), least_);
        greatest_ = hn::IfThenElse(mayWin, hn::Max(greatest_, diagonal), greatest_);
    }

    /// Its corner is counted from the quad's first sample.
    HWY_INLINE void test(Lanes left, Lanes bottom, const DepthBuffer::Block& block) {
        for (size_t lane = 0; lane < kGrid; lane += laneCount())
            test(hn::Add(load(kColumnOf, lane), left), hn::Add(load(kRowOf, lane), bottom), load(block.samples, lane));
    }

    HWY_INLINE uint32_t halves() const {
        return (any(hn::Ge(greatest_, all(-q_.margin))) ? kFirstHalf : 0) |
               (any(hn::Le(least_, all(q_.margin))) ? kSecondHalf : 0);
    }

private:
    const ScreenQuad& q_;
    Linear most_;

    // Of the diagonal, at the samples that may be won.
    Lanes least_;
    Lanes greatest_;
};

HWY_INLINE uint32_t winnersOfTiny(DepthBuffer& buffer, const ScreenQuad& q) {
    Winners winners(q);
    forTwoByTwoBlocks(buffer, q.samples, [&](DepthBuffer::Grid& samples, size_t lane, Lanes x, Lanes y) HWY_ATTR {
        winners.test(x, y, load(samples, lane));
    });
    return winners.halves();
}

HWY_INLINE uint32_t winnersAtWitnesses(const DepthBuffer& buffer, const ScreenQuad& q) {
    Winners winners(q);
    for (const int32_t block : q.witnesses) {
        const ivec2 corner = buffer.cornerOfBlock(block) - q.samples.min;
        winners.test(all(corner.x), all(corner.y), buffer.blocks[block]);
    }
    return winners.halves();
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

    const DepthBuffer::Block* first = &buffer.blockAt(x, y);
    const Lanes left = all(x - q.samples.min.x);
    const Lanes bottom = all(y - q.samples.min.y);
    Winners winners(q);
    for (uint32_t rest = touched; rest != 0; rest &= rest - 1) {
        const size_t i = std::countr_zero(rest);
        winners.test(hn::MulAdd(all(kColumnOf[i]), all(kBlock), left), hn::MulAdd(all(kRowOf[i]), all(kBlock), bottom),
                     first[buffer.blockSteps[i]]);
    }
    return winners.halves();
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

/// Those of the `wanted` halves that may win any sample at all.
HWY_INLINE uint32_t searchForWinners(DepthBuffer& buffer, const ScreenQuad& q, uint32_t wanted) {
    const int across = blocksAcross(q.samples);
    if (across > 4) return winnersOfLarge(buffer, q, wanted);
    open<false>(buffer, q.samples);
    const ivec2 first = q.samples.min & -kBlock;
    return wanted & (across <= 2 ? winnersOfTiny(buffer, q) : winnersInBlocks(buffer, q, first.x, first.y));
}

/// Those of its halves that may win a sample.
HWY_INLINE uint32_t winnersOf(DepthBuffer& buffer, const ScreenQuad& q) {
    // Whichever half of its stored quad a triangle is, on the screen it lies where a first half would.
    const uint32_t wanted = q.halves == kBothHalves ? kBothHalves : kFirstHalf;
    uint32_t found = q.witnessed ? wanted & winnersAtWitnesses(buffer, q) : 0;
    if (found != wanted) found |= searchForWinners(buffer, q, wanted & ~found);
    return q.halves == kSecondHalf ? found << 1 : found;
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
