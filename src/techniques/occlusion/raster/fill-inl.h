// Records in the buffer what a quad is sure to cover, and says whether it may win a sample.
//
// It goes from regions through tiles to blocks, a whole level at a time: each lists the squares that the next must
// visit. Nested loops of a few turns each would spend most of their time on branches that are guessed wrong.
#if defined(SIGHTLINE_RASTER_FILL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_FILL_INL_H
#undef SIGHTLINE_RASTER_FILL_INL_H
#else
#define SIGHTLINE_RASTER_FILL_INL_H
#endif

#include <bit>
#include <utility>

#include "techniques/occlusion/raster/seams.h"
#include "techniques/occlusion/raster/tiles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// The four edges and the inverse depth.
constexpr int kFunctions = 5;

/// Tiles are taken further once there are this many, so that the lists stay in the first cache.
constexpr size_t kTileBatch = 16;
constexpr size_t kMostGrids = kTileBatch + kGrid;

/// Grids of tiles or of blocks, one after the other, and those of their squares that are to be visited.
struct Squares {
    template <typename T>
    using Column = AlignedArray<T, (kMostGrids + 1) * kGrid>;

    std::array<Column<float>, kFunctions> atCentre;
    Column<int32_t> firstBlock;
    Column<uint16_t> chosen;

    HWY_INLINE std::array<float, kFunctions> valuesAt(size_t square) const {
        return {atCentre[0][square], atCentre[1][square], atCentre[2][square], atCentre[3][square],
                atCentre[4][square]};
    }

    /// Appends a set of one grid's squares to the first `count` chosen ones. Returns the new count.
    HWY_INLINE size_t choose(size_t count, size_t grid, uint32_t squares) {
        return appendSetBits(chosen.data(), count, grid * kGrid, squares, kGrid);
    }
};

HWY_INLINE const Linear& functionOf(const ScreenQuad& q, int i) {
    return i < 4 ? q.edges[i] : q.inverseDepth;
}

/// How each function differs at the centres of a grid's squares from its value at the centre of the grid.
struct Steps {
    HWY_INLINE Steps(const ScreenQuad& q, int side) {
        for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
            const Lanes x = hn::Mul(hn::Sub(load(kColumnOf, lane), all(1.5f)), all(side));
            const Lanes y = hn::Mul(hn::Sub(load(kRowOf, lane), all(1.5f)), all(side));
            for (int i = 0; i < kFunctions; ++i) {
                const Linear& f = functionOf(q, i);
                store(hn::MulAdd(all(f.perX), x, hn::Mul(all(f.perY), y)), grids[i], lane);
            }
        }
    }

    HWY_INLINE Lanes from(const std::array<float, kFunctions>& centre, int function, size_t lane) const {
        return hn::Add(all(centre[function]), load(grids[function], lane));
    }

    std::array<DepthBuffer::Grid, kFunctions> grids;
};

/// Fills quads, one after the other. It holds the room for their lists.
class Filler {
public:
    Filler(DepthBuffer& buffer, SeamFiller& seams) : buffer_(buffer), seams_(seams) {}

    /// Whether it may win a sample. It may be given witnesses of that.
    HWY_INLINE bool fill(ScreenQuad& q) {
        const int across = blocksAcross(q.samples);
        if (across > 4) return fillLarge(q);
        open<true>(buffer_, q.samples);
        return across <= 2 ? fillTiny(q) : fillSmall(q);
    }

private:
    /// Its pinholes are left open: mending them costs more than it saves.
    HWY_INLINE bool fillTiny(const ScreenQuad& q) {
        const Linear sureInverseDepth{q.inverseDepth.perX, q.inverseDepth.perY, q.inverseDepth.atOrigin - q.depthError};
        Lanes lead = all(std::numeric_limits<float>::lowest());
        forTwoByTwoBlocks(buffer_, q.samples, [&](DepthBuffer::Grid& samples, size_t lane, Lanes x, Lanes y) HWY_ATTR {
            const Lanes inside = insideAt(q, x, y);
            const Lanes sure = valueAt(sureInverseDepth, x, y);
            const Lanes stored = load(samples, lane);
            lead = hn::IfThenElse(hn::Ge(inside, all(-q.margin)), hn::Max(lead, hn::Sub(sure, stored)), lead);
            store(hn::IfThenElse(hn::Gt(inside, all(q.margin)), hn::Max(stored, sure), stored), samples, lane);
        });
        return any(hn::Ge(lead, all(-2 * q.depthError)));
    }

    /// A quad within four by four blocks, wherever the tiles' borders are.
    HWY_NOINLINE bool fillSmall(ScreenQuad& q) {
        const Integers d;
        const ivec2 first = q.samples.min & -kBlock;
        const uint32_t inRectangle = squaresIn<DepthBuffer::kBlockShift>(q.samples, first.x, first.y);
        const Sets firstBlock = hn::Set(d, buffer_.blockIndex(first.x, first.y));
        uint32_t touched = 0;
        for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
            const Lanes xs = centres(kColumnOf, lane, kBlock, first.x - q.samples.min.x);
            const Lanes ys = centres(kRowOf, lane, kBlock, first.y - q.samples.min.y);
            touched |= bitsOf(touches(q, insideAt(q, xs, ys), kBlock)) << lane;
            for (int i = 0; i < kFunctions; ++i) {
                store(valueAt(functionOf(q, i), xs, ys), blocks_.atCentre[i], lane);
            }
            store(hn::Add(firstBlock, load(buffer_.blockSteps, lane)), blocks_.firstBlock, lane);
        }
        return fillBlocks(q, blocks_.choose(0, 0, touched & inRectangle));
    }

    /// Most tiles are settled all at once, by their planes. The others are listed.
    HWY_NOINLINE bool fillLarge(ScreenQuad& q) {
        bool wins = false;
        size_t grids = 0;
        size_t count = 0;
        for (int y = q.samples.min.y & -kRegion; y <= q.samples.max.y; y += kRegion) {
            for (int x = q.samples.min.x & -kRegion; x <= q.samples.max.x; x += kRegion) {
                const size_t before = count;
                wins |= fillRegion(q, x, y, grids, count);
                grids += count > before ? 1 : 0;
                if (count < kTileBatch) continue;
                wins |= fillTiles(q, std::exchange(count, 0));
                grids = 0;
            }
        }
        return (count > 0 && fillTiles(q, count)) || wins;
    }

    HWY_INLINE bool fillRegion(const ScreenQuad& q, int x, int y, size_t grid, size_t& count) {
        const Integers d;
        DepthBuffer::Region& region = buffer_.regionAt(x, y);
        const auto atCentres = [&](int i, size_t lane)
                                   HWY_ATTR { return load(tiles_.atCentre[i], grid * kGrid + lane); };
        uint32_t inFront = 0;
        for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
            const Lanes xs = centres(kColumnOf, lane, kTile, x - q.samples.min.x);
            const Lanes ys = centres(kRowOf, lane, kTile, y - q.samples.min.y);
            inFront |= bitsOf(mayBeInFront(region, lane, q, valueAt(q.inverseDepth, xs, ys))) << lane;
        }
        inFront &= squaresIn<DepthBuffer::kTileShift>(q.samples, x, y);
        if (inFront == 0) return false;

        uint32_t met = 0;
        uint32_t covered = 0;
        uint32_t flat = 0;
        for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
            const Lanes xs = centres(kColumnOf, lane, kTile, x - q.samples.min.x);
            const Lanes ys = centres(kRowOf, lane, kTile, y - q.samples.min.y);
            const Lanes inside = insideAt(q, xs, ys);
            met |= bitsOf(touches(q, inside, kTile)) << lane;
            covered |= bitsOf(hn::Gt(inside, all(kTileReach + 2 * q.margin))) << lane;
            flat |= flatTiles(region, lane) << lane;
            for (int i = 0; i < kFunctions; ++i) {
                store(valueAt(functionOf(q, i), xs, ys), tiles_.atCentre[i], grid * kGrid + lane);
            }
            const Sets steps = hn::ShiftLeft<2>(load(buffer_.blockSteps, lane));
            store(hn::Add(hn::Set(d, buffer_.blockIndex(x, y)), steps), tiles_.firstBlock, grid * kGrid + lane);
        }
        met &= inFront;
        if (met == 0) return false;
        covered &= met;

        const Lanes error = all(q.depthError);
        uint32_t settled = 0;
        for (size_t lane = 0; covered != 0 && lane < kGrid; lane += laneCount()) {
            const Lanes sureLead = hn::Sub(hn::Sub(atCentres(4, lane), error), load(region.atCentre, lane));
            settled |= bitsOf(hn::Ge(hn::Abs(sureLead), spreadOfLead(region, lane, q))) << lane;
        }
        settled &= covered & flat;
        regions_[grid] = &region;
        count = tiles_.choose(count, grid, met & ~settled);
        for (uint32_t rest = met & ~settled & flat; rest != 0; rest &= rest - 1) {
            unfold(buffer_, Tile(region, x, y, std::countr_zero(rest)));
        }
        for (size_t lane = 0; covered != 0 && lane < kGrid; lane += laneCount()) {
            raisePlanes(region, lane, q, hn::Sub(atCentres(4, lane), error), flagsOf(covered >> lane));
        }
        return settled != 0;
    }

    /// A tile that the quad covers takes its plane, if that is closer at the centre.
    static HWY_INLINE void raisePlanes(DepthBuffer::Region& region, size_t lane, const ScreenQuad& q, Lanes sure,
                                       Flags covered) {
        const Flags replaced = hn::And(covered, hn::Gt(sure, load(region.atCentre, lane)));
        const auto replace = [&](DepthBuffer::Grid& values, Lanes by)
                                 HWY_ATTR { store(hn::IfThenElse(replaced, by, load(values, lane)), values, lane); };
        const Lanes spread = spreadOf(all(q.inverseDepth.perX), all(q.inverseDepth.perY));
        replace(region.atCentre, sure);
        replace(region.perX, all(q.inverseDepth.perX));
        replace(region.perY, all(q.inverseDepth.perY));
        replace(region.farthest, hn::Max(load(region.farthest, lane), hn::Sub(sure, spread)));
    }

    HWY_NOINLINE bool fillTiles(ScreenQuad& q, size_t tiles) {
        const Integers d;
        const Steps steps(q, kBlock);
        const Lanes least = all(-0.5f * (kBlock - 1) - 2 * q.margin);
        std::array<uint32_t, kMostGrids> touched;
        for (size_t k = 0; k < tiles; ++k) {
            const size_t tile = tiles_.chosen[k];
            const std::array<float, kFunctions> centre = tiles_.valuesAt(tile);
            const Sets firstBlock = hn::Set(d, tiles_.firstBlock[tile]);
            uint32_t blocks = 0;
            for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
                const size_t first = k * kGrid + lane;
                const auto spread = [&](int i) HWY_ATTR {
                    const Lanes values = steps.from(centre, i, lane);
                    store(values, blocks_.atCentre[i], first);
                    return values;
                };
                blocks |= bitsOf(hn::Ge(leastOf(spread(0), spread(1), spread(2), spread(3)), least)) << lane;
                spread(4);
                store(hn::Add(load(buffer_.blockSteps, lane), firstBlock), blocks_.firstBlock, first);
            }
            touched[k] = blocks;
        }
        size_t count = 0;
        for (size_t k = 0; k < tiles; ++k) count = blocks_.choose(count, k, touched[k]);
        if (!fillBlocks(q, count)) return false;

        for (size_t k = 0; k < tiles; ++k) {
            const size_t tile = tiles_.chosen[k];
            summarise(buffer_, *regions_[tile / kGrid], tile % kGrid, tiles_.firstBlock[tile]);
        }
        return true;
    }

    HWY_INLINE bool fillBlocks(ScreenQuad& q, size_t blocks) {
        DepthBuffer::Block* const buffer = buffer_.blocks.data();
        const Steps steps(q, 1);
        const Lanes error = all(q.depthError);
        const Lanes margin = all(q.margin);
        const Lanes outerMargin = all(-q.margin);
        size_t won = 0;
        size_t onEdge = 0;
        for (size_t k = 0; k < blocks; ++k) {
            const size_t square = blocks_.chosen[k];
            const int32_t block = blocks_.firstBlock[square];
            const std::array<float, kFunctions> centre = blocks_.valuesAt(square);
            uint32_t unsure = 0;
            Flags wins = none();
            for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
                const auto spread = [&](int i) HWY_ATTR { return steps.from(centre, i, lane); };
                const Lanes inside = leastOf(spread(0), spread(1), spread(2), spread(3));
                const Lanes inverseDepth = spread(4);
                const Lanes stored = load(buffer[block].samples, lane);
                const Flags mayWin = hn::And(hn::Ge(inside, outerMargin), hn::Ge(hn::Add(inverseDepth, error), stored));
                const Flags covered = hn::Gt(inside, margin);
                const Lanes sure = hn::IfThenElseZero(covered, hn::Sub(inverseDepth, error));
                store(hn::Max(stored, sure), buffer[block].samples, lane);
                wins = hn::Or(wins, mayWin);
                unsure |= bitsOf(hn::AndNot(covered, mayWin)) << lane;
            }
            edgeSamples_[onEdge] = {block, unsure};
            onEdge += unsure != 0 ? 1 : 0;
            wonBlocks_[won] = block;
            won += any(wins) ? 1 : 0;
        }
        if (onEdge != 0) seams_.mend(buffer_, q, std::span(edgeSamples_).first(onEdge));
        if (won == 0) return false;

        // They lie apart, to meet both triangles, but not at the ends, which neighbours are likeliest to cover.
        q.witnesses = {q.witnessed ? q.witnesses[0] : wonBlocks_[won / 4], wonBlocks_[3 * won / 4]};
        q.witnessed = true;
        return true;
    }

    DepthBuffer& buffer_;
    SeamFiller& seams_;
    Squares tiles_;
    Squares blocks_;
    std::array<DepthBuffer::Region*, kMostGrids> regions_;  ///< For each grid of tiles.
    Squares::Column<EdgeSamples> edgeSamples_;
    Squares::Column<int32_t> wonBlocks_;
};

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
