// Walks the samples of one triangle, from regions through tiles to blocks. Each function says whether the triangle may
// win one of them; with `Write`, it also records what the triangle is sure to cover.
#if defined(SIGHTLINE_RASTER_FILL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_FILL_INL_H
#undef SIGHTLINE_RASTER_FILL_INL_H
#else
#define SIGHTLINE_RASTER_FILL_INL_H
#endif

#include <algorithm>
#include <bit>

#include "culling/raster/box_test-inl.h"
#include "culling/raster/seams.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// A triangle's doubts. They come at random, so they are noted without a branch. If they do not fit, the first are
/// lost.
struct Doubts {
    std::array<Doubt, 64> list;
    size_t count = 0;
};

/// Writes a flat tile's plane out into its samples.
HWY_NOINLINE inline void unfold(DepthBuffer& buffer, int x, int y) {
    const Tile tile(buffer, x, y);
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

/// Makes the samples of the tile at a pixel ready to be read, or written.
template <bool Write>
HWY_INLINE void open(DepthBuffer& buffer, int x, int y) {
    int32_t& state = Tile(buffer, x, y).state();
    if (HWY_UNLIKELY(state == DepthBuffer::kFlat)) unfold(buffer, x, y);
    if (Write) state = DepthBuffer::kStale;
}

HWY_INLINE Lanes insideAt(const ScreenTriangle& t, Lanes x, Lanes y) {
    return hn::Min(hn::Min(valueAt(t.edges[0], x, y), valueAt(t.edges[1], x, y)), valueAt(t.edges[2], x, y));
}

/// A triangle within two by two blocks, as most are. Doing all four, even if they are the same, beats guessing wrong
/// about a loop. Its pinholes are left open: mending them costs more than it saves.
template <bool Write>
HWY_INLINE bool fillTiny(DepthBuffer& buffer, const ScreenTriangle t) {
    const ivec2 first = t.samples.min & -kBlock;
    const ivec2 last = t.samples.max & -kBlock;
    DepthBuffer::Block* bottom = &buffer.blockAt(first.x, first.y);
    DepthBuffer::Block* top = &buffer.blockAt(first.x, last.y);
    const int across = (last.x - first.x) >> DepthBuffer::kBlockShift;
    Lanes lead = all(std::numeric_limits<float>::lowest());
    for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
        const Lanes left = hn::Add(load(kColumnOf, lane), all(first.x - t.samples.min.x));
        const Lanes right = hn::Add(load(kColumnOf, lane), all(last.x - t.samples.min.x));
        const Lanes lower = hn::Add(load(kRowOf, lane), all(first.y - t.samples.min.y));
        const Lanes upper = hn::Add(load(kRowOf, lane), all(last.y - t.samples.min.y));
        const auto fillBlock = [&](DepthBuffer::Block& block, Lanes x, Lanes y) HWY_ATTR {
            const Lanes inside = insideAt(t, x, y);
            const Lanes sure =
                valueAt({t.closeness.perX, t.closeness.perY, t.closeness.atOrigin - t.closenessError}, x, y);
            const Lanes stored = load(block.samples, lane);
            lead = hn::IfThenElse(hn::Ge(inside, all(-t.margin)), hn::Max(lead, hn::Sub(sure, stored)), lead);
            if (Write)
                store(hn::IfThenElse(hn::Gt(inside, all(t.margin)), hn::Max(stored, sure), stored), block.samples,
                      lane);
        };
        fillBlock(bottom[0], left, lower);
        fillBlock(top[across], right, upper);
        fillBlock(bottom[across], right, lower);
        fillBlock(top[0], left, upper);
    }
    return any(hn::Ge(lead, all(-2 * t.closenessError)));
}

/// The four by four blocks from the one at (x, y) on, as far as the triangle touches them.
template <bool Write>
HWY_INLINE bool fillBlocks(DepthBuffer& buffer, const ScreenTriangle& t, int x, int y, Doubts& doubts) {
    // Since edges measure in squares, every sample of a block is within its reach of its centre's value.
    constexpr float kReach = 0.5f * (kBlock - 1);
    alignas(64) std::array<DepthBuffer::Grid, 4> atCentres;
    uint32_t touched = 0;
    for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
        const Lanes xs = centres(kColumnOf, lane, kBlock, x - t.samples.min.x);
        const Lanes ys = centres(kRowOf, lane, kBlock, y - t.samples.min.y);
        store(valueAt(t.edges[0], xs, ys), atCentres[0], lane);
        store(valueAt(t.edges[1], xs, ys), atCentres[1], lane);
        store(valueAt(t.edges[2], xs, ys), atCentres[2], lane);
        store(valueAt(t.closeness, xs, ys), atCentres[3], lane);
        touched |= bitsOf(hn::Ge(insideAt(t, xs, ys), all(-kReach - 2 * t.margin))) << lane;
    }
    touched &= squaresIn<DepthBuffer::kBlockShift>(t.samples, x, y);

    DepthBuffer::Block* first = &buffer.blockAt(x, y);
    Doubt& doubt = doubts.list[doubts.count % doubts.list.size()];
    Flags wins = none();
    uint32_t doubtedPlaces = 0;
    for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
        const auto stepOf = [&](const Linear& f, float bias) HWY_ATTR {
            return valueAt({f.perX, f.perY, bias}, hn::Sub(load(kColumnOf, lane), all(kReach)),
                           hn::Sub(load(kRowOf, lane), all(kReach)));
        };
        const Lanes step0 = stepOf(t.edges[0], 0);
        const Lanes step1 = stepOf(t.edges[1], 0);
        const Lanes step2 = stepOf(t.edges[2], 0);
        const Lanes sureStep = stepOf(t.closeness, -t.closenessError);
        Lanes lead = all(std::numeric_limits<float>::lowest());
        Sets doubted = hn::Zero(Integers());
        for (uint32_t rest = touched; rest != 0; rest &= rest - 1) {
            const size_t i = std::countr_zero(rest);
            const Lanes inside =
                hn::Min(hn::Min(hn::Add(step0, all(atCentres[0][i])), hn::Add(step1, all(atCentres[1][i]))),
                        hn::Add(step2, all(atCentres[2][i])));
            const Lanes sure = hn::Add(sureStep, all(atCentres[3][i]));
            DepthBuffer::Grid& samples = first[buffer.blockSteps[i]].samples;
            const Lanes stored = load(samples, lane);
            lead = hn::IfThenElse(hn::Ge(inside, all(-t.margin)), hn::Max(lead, hn::Sub(sure, stored)), lead);
            if constexpr (Write) {
                store(hn::IfThenElse(hn::Gt(inside, all(t.margin)), hn::Max(stored, sure), stored), samples, lane);
                const auto onBorder = hn::RebindMask(Integers(), hn::Le(hn::Abs(inside), all(t.margin)));
                doubted = hn::IfThenElse(onBorder, hn::Or(doubted, hn::Set(Integers(), kBitOf[i])), doubted);
            }
        }
        const Flags won = hn::Ge(lead, all(-2 * t.closenessError));
        wins = hn::Or(wins, won);
        if constexpr (Write) {
            doubted = hn::IfThenElseZero(hn::RebindMask(Integers(), won), doubted);
            hn::StoreU(doubted, Integers(), &doubt.blocks[lane]);
            doubtedPlaces |= bitsOf(hn::RebindMask(Floats(), hn::Ne(doubted, hn::Zero(Integers())))) << lane;
        }
    }
    if constexpr (Write) {
        doubt.corner = {x, y};
        doubt.places = doubtedPlaces;
        doubts.count += doubtedPlaces != 0 ? 1 : 0;
    }
    return any(wins);
}

/// A whole tile that lies well inside the triangle, where the edges need no test.
HWY_INLINE bool fillTile(DepthBuffer& buffer, const ScreenTriangle& t, int x, int y) {
    const ptrdiff_t blocksPerRow = buffer.blocksPerRow;
    DepthBuffer::Block* first = &buffer.blockAt(x, y);
    const Lanes across = all(t.closeness.perX * kBlock);
    const Lanes up = all(t.closeness.perY * kBlock);
    Lanes lead = all(std::numeric_limits<float>::lowest());
    for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
        Lanes left = hn::Sub(valueAt(t.closeness, hn::Add(load(kColumnOf, lane), all(x - t.samples.min.x)),
                                     hn::Add(load(kRowOf, lane), all(y - t.samples.min.y))),
                             all(t.closenessError));
        for (int row = 0; row < 4; ++row) {
            const auto fillBlock = [&](int k) HWY_ATTR {
                DepthBuffer::Grid& samples = first[row * blocksPerRow + k].samples;
                const Lanes sure = hn::MulAdd(across, all(k), left);
                const Lanes stored = load(samples, lane);
                store(hn::Max(stored, sure), samples, lane);
                return hn::Sub(sure, stored);
            };
            lead = hn::Max(lead, hn::Max(hn::Max(fillBlock(0), fillBlock(1)), hn::Max(fillBlock(2), fillBlock(3))));
            left = hn::Add(left, up);
        }
    }
    return any(hn::Ge(lead, all(-2 * t.closenessError)));
}

/// How far a plane with these slopes strays over a tile from its value at the centre.
HWY_INLINE Lanes spreadOf(Lanes perX, Lanes perY) {
    return hn::Mul(all(kTileReach), hn::Add(hn::Abs(perX), hn::Abs(perY)));
}

/// How far the triangle's lead over each tile's plane strays from that at the centre.
HWY_INLINE Lanes spreadOfLead(const DepthBuffer::Region& region, size_t lane, const ScreenTriangle& t) {
    return spreadOf(hn::Sub(all(t.closeness.perX), load(region.perX, lane)),
                    hn::Sub(all(t.closeness.perY), load(region.perY, lane)));
}

/// The tiles whose summaries do not show that they hide the triangle, given its closeness at their centres.
HWY_INLINE Flags mayBeInFront(const DepthBuffer::Region& region, size_t lane, const ScreenTriangle& t,
                              Lanes closeness) {
    const Lanes most = hn::Add(closeness, all(t.closenessError));
    const Lanes spread = spreadOf(all(t.closeness.perX), all(t.closeness.perY));
    return hn::And(hn::Ge(hn::Add(most, spreadOfLead(region, lane, t)), load(region.atCentre, lane)),
                   hn::Ge(hn::Add(most, spread), load(region.farthest, lane)));
}

/// The tiles of the region at (x, y). Most are settled all at once, by their planes; the others need their samples.
template <bool Write>
HWY_INLINE bool fillRegion(DepthBuffer& buffer, const ScreenTriangle& t, int x, int y, Doubts& doubts) {
    DepthBuffer::Region& region = buffer.regionAt(x, y);
    const uint32_t inRectangle = squaresIn<DepthBuffer::kTileShift>(t.samples, x, y);
    const Lanes error = all(t.closenessError);
    const Lanes spread = hn::Add(spreadOf(all(t.closeness.perX), all(t.closeness.perY)), error);
    alignas(64) DepthBuffer::Grid closest;
    bool wins = false;
    for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
        const Lanes xs = centres(kColumnOf, lane, kTile, x - t.samples.min.x);
        const Lanes ys = centres(kRowOf, lane, kTile, y - t.samples.min.y);
        const Lanes inside = insideAt(t, xs, ys);
        const Lanes closeness = valueAt(t.closeness, xs, ys);
        const Flags inFront = mayBeInFront(region, lane, t, closeness);
        const uint32_t met =
            inRectangle >> lane & bitsOf(hn::And(inFront, hn::Ge(inside, all(-kTileReach - 2 * t.margin))));
        if (met == 0) continue;

        const uint32_t covered = met & bitsOf(hn::Gt(inside, all(kTileReach + 2 * t.margin)));
        const Lanes lead = hn::Sub(closeness, load(region.atCentre, lane));
        uint32_t settled = covered & flatTiles(region, lane);
        if (Write) settled &= bitsOf(hn::Ge(hn::Abs(hn::Sub(lead, error)), spreadOfLead(region, lane, t)));
        wins = wins || settled != 0;
        const uint32_t replaced = covered & bitsOf(hn::Gt(lead, error));

        store(hn::Add(closeness, spread), closest, lane);
        for (uint32_t rest = (met & ~settled) << lane; rest != 0 && (Write || !wins); rest &= rest - 1) {
            const Tile tile(region, x, y, std::countr_zero(rest));
            if (hidesAfterAll(buffer, tile, closest[tile.index])) continue;
            if (tile.state() == DepthBuffer::kFlat) unfold(buffer, tile.x, tile.y);
            if (Write) tile.state() = DepthBuffer::kStale;
            wins |= Write && (covered << lane >> tile.index & 1) != 0
                        ? fillTile(buffer, t, tile.x, tile.y)
                        : fillBlocks<Write>(buffer, t, tile.x, tile.y, doubts);
        }

        if (!Write || replaced == 0) continue;
        const auto replace = [&](DepthBuffer::Grid& grid, Lanes values) HWY_ATTR {
            store(hn::IfThenElse(flagsOf(replaced), values, load(grid, lane)), grid, lane);
        };
        replace(region.atCentre, hn::Sub(closeness, error));
        replace(region.perX, all(t.closeness.perX));
        replace(region.perY, all(t.closeness.perY));
        replace(region.farthest, hn::Max(load(region.farthest, lane), hn::Sub(closeness, spread)));
    }
    return wins;
}

/// The triangle is a copy, so that the compiler need not fear that the stores change it.
template <bool Write>
HWY_NOINLINE bool fillLarge(DepthBuffer& buffer, const ScreenTriangle t, Doubts& doubts) {
    bool wins = false;
    for (int y = t.samples.max.y & -kRegion; y + kRegion > t.samples.min.y; y -= kRegion) {
        for (int x = t.samples.min.x & -kRegion; x <= t.samples.max.x; x += kRegion) {
            wins |= fillRegion<Write>(buffer, t, x, y, doubts);
            if (!Write && wins) return true;
        }
    }
    return wins;
}

template <bool Write>
HWY_INLINE bool fill(DepthBuffer& buffer, const ScreenTriangle& t, Doubts& doubts) {
    const auto& [min, max] = t.samples;
    const int reach = std::max((max.x >> DepthBuffer::kBlockShift) - (min.x >> DepthBuffer::kBlockShift),
                               (max.y >> DepthBuffer::kBlockShift) - (min.y >> DepthBuffer::kBlockShift));
    if (reach >= 4) return fillLarge<Write>(buffer, t, doubts);
    open<Write>(buffer, min.x, min.y);
    open<Write>(buffer, max.x, min.y);
    open<Write>(buffer, min.x, max.y);
    open<Write>(buffer, max.x, max.y);
    if (reach <= 1) return fillTiny<Write>(buffer, t);
    return fillBlocks<Write>(buffer, ScreenTriangle(t), min.x & -kBlock, min.y & -kBlock, doubts);
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
