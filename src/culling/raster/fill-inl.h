// Walks the samples of one triangle. Each function says whether the triangle may win one of them; with `Write`, it
// also records what the triangle is sure to cover.
#if defined(SIGHTLINE_RASTER_FILL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_FILL_INL_H
#undef SIGHTLINE_RASTER_FILL_INL_H
#else
#define SIGHTLINE_RASTER_FILL_INL_H
#endif

#include <algorithm>
#include <bit>

#include "culling/raster/box_test-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// Writes a flat tile's plane out into its samples. (x, y) is any pixel of it.
HWY_NOINLINE inline void unfold(DepthBuffer& buffer, Tile& tile, int x, int y) {
    const Floats d;
    const Linear plane = tile.plane;
    const size_t blocksPerRow = buffer.blocksPerRow;
    for (size_t lane = 0; lane < DepthBuffer::kBlockSamples; lane += hn::Lanes(d)) {
        Lanes left = valueAt(plane, hn::Sub(hn::Load(d, kSampleX + lane), all(kTileReach)),
                             hn::Sub(hn::Load(d, kSampleY + lane), all(kTileReach)));
        DepthBuffer::Block* row = &buffer.blocks[buffer.blockAt(x & -kTile, y & -kTile)];
        for (int i = 0; i < kTile / kBlock; ++i, row += blocksPerRow) {
            for (int k = 0; k < kTile / kBlock; ++k)
                hn::Store(hn::MulAdd(all(plane.perX), all(k * kBlock), left), d, &row[k].samples[lane]);
            left = hn::Add(left, all(plane.perY * kBlock));
        }
    }
    tile.state = State::Fresh;
}

/// Makes the samples of the tile at a pixel ready to be read, or written.
template <bool Write>
HWY_INLINE void open(DepthBuffer& buffer, int x, int y) {
    Tile& tile = buffer.tiles[buffer.tileAt(x, y)];
    if (HWY_UNLIKELY(tile.state == State::Flat)) unfold(buffer, tile, x, y);
    if (Write) tile.state = State::Stale;
}

/// One SIMD vector of samples, at these positions from the triangle's first.
template <bool Write>
HWY_INLINE Flags fillSamples(float* samples, const ScreenTriangle& t, Lanes x, Lanes y) {
    const Lanes inside =
        hn::Min(hn::Min(valueAt(t.edges[0], x, y), valueAt(t.edges[1], x, y)), valueAt(t.edges[2], x, y));
    const Lanes closeness = valueAt(t.closeness, x, y);
    const Lanes stored = hn::Load(Floats(), samples);
    if constexpr (Write) {
        const Lanes sure = hn::IfThenElseZero(hn::Gt(inside, all(t.margin)), hn::Sub(closeness, all(t.closenessError)));
        hn::Store(hn::Max(stored, sure), Floats(), samples);
    }
    return hn::And(hn::Ge(inside, all(-t.margin)), hn::Ge(hn::Add(closeness, all(t.closenessError)), stored));
}

/// Block by block. The triangle is a copy, so that the compiler need not fear that the stores change it.
template <bool Write>
HWY_INLINE bool fillBlocks(DepthBuffer& buffer, const ScreenTriangle t, const PixelRect part) {
    const Floats d;
    const ivec2 first = part.min & -kBlock;
    const size_t blocksPerRow = buffer.blocksPerRow;
    const int columns = ((part.max.x - first.x) >> DepthBuffer::kBlockShift) + 1;
    Flags wins = none();
    for (size_t lane = 0; lane < DepthBuffer::kBlockSamples; lane += hn::Lanes(d)) {
        DepthBuffer::Block* row = &buffer.blocks[buffer.blockAt(first.x, first.y)];
        const Lanes left = hn::Add(hn::Load(d, kSampleX + lane), all(first.x - t.samples.min.x));
        Lanes ys = hn::Add(hn::Load(d, kSampleY + lane), all(first.y - t.samples.min.y));
        for (int y = first.y; y <= part.max.y; y += kBlock, row += blocksPerRow) {
            Lanes xs = left;
            for (int column = 0; column < columns; ++column) {
                wins = hn::Or(wins, fillSamples<Write>(&row[column].samples[lane], t, xs, ys));
                xs = hn::Add(xs, all(kBlock));
            }
            if (!Write && any(wins)) return true;
            ys = hn::Add(ys, all(kBlock));
        }
    }
    return any(wins);
}

/// A triangle within two by two blocks, as most are. Doing all four, even if they are the same, beats guessing wrong
/// about a loop.
template <bool Write>
HWY_INLINE bool fillTiny(DepthBuffer& buffer, const ScreenTriangle t) {
    const Floats d;
    const ivec2 first = t.samples.min & -kBlock;
    const ivec2 last = t.samples.max & -kBlock;
    DepthBuffer::Block* bottom = &buffer.blocks[buffer.blockAt(first.x, first.y)];
    DepthBuffer::Block* top = &buffer.blocks[buffer.blockAt(first.x, last.y)];
    const int across = (last.x - first.x) >> DepthBuffer::kBlockShift;
    Flags wins = none();
    for (size_t lane = 0; lane < DepthBuffer::kBlockSamples; lane += hn::Lanes(d)) {
        const Lanes left = hn::Add(hn::Load(d, kSampleX + lane), all(first.x - t.samples.min.x));
        const Lanes right = hn::Add(hn::Load(d, kSampleX + lane), all(last.x - t.samples.min.x));
        const Lanes lower = hn::Add(hn::Load(d, kSampleY + lane), all(first.y - t.samples.min.y));
        const Lanes upper = hn::Add(hn::Load(d, kSampleY + lane), all(last.y - t.samples.min.y));
        wins = hn::Or(wins, fillSamples<Write>(&bottom[0].samples[lane], t, left, lower));
        wins = hn::Or(wins, fillSamples<Write>(&top[across].samples[lane], t, right, upper));
        wins = hn::Or(wins, fillSamples<Write>(&bottom[across].samples[lane], t, right, lower));
        wins = hn::Or(wins, fillSamples<Write>(&top[0].samples[lane], t, left, upper));
    }
    return any(wins);
}

/// A whole tile that lies well inside the triangle, where the edges need no test.
HWY_INLINE bool fillTile(DepthBuffer& buffer, const ScreenTriangle& t, int x, int y) {
    const Floats d;
    const size_t blocksPerRow = buffer.blocksPerRow;
    const Lanes across = all(t.closeness.perX * kBlock);
    const Lanes up = all(t.closeness.perY * kBlock);
    const float twiceError = 2 * t.closenessError;
    Lanes lead = all(std::numeric_limits<float>::lowest());
    for (size_t lane = 0; lane < DepthBuffer::kBlockSamples; lane += hn::Lanes(d)) {
        Lanes left = hn::Sub(valueAt(t.closeness, hn::Add(hn::Load(d, kSampleX + lane), all(x - t.samples.min.x)),
                                     hn::Add(hn::Load(d, kSampleY + lane), all(y - t.samples.min.y))),
                             all(t.closenessError));
        DepthBuffer::Block* row = &buffer.blocks[buffer.blockAt(x, y)];
        for (int i = 0; i < kTile / kBlock; ++i, row += blocksPerRow) {
            const auto fillBlock = [&](int k) HWY_ATTR {
                const Lanes sure = hn::MulAdd(across, all(k), left);
                const Lanes stored = hn::Load(d, &row[k].samples[lane]);
                hn::Store(hn::Max(stored, sure), d, &row[k].samples[lane]);
                return hn::Sub(sure, stored);
            };
            lead = hn::Max(lead, hn::Max(hn::Max(fillBlock(0), fillBlock(1)), hn::Max(fillBlock(2), fillBlock(3))));
            left = hn::Add(left, up);
        }
    }
    return any(hn::Ge(lead, all(-twiceError)));
}

/// A run of tiles in one row, one to a lane, as a triangle meets them.
struct alignas(64) TileRun {
    std::array<float, DepthBuffer::kBlockSamples> closeness;  ///< At their centres.
    uint32_t touched;
    uint32_t covered;
};

HWY_INLINE void classifyTiles(const ScreenTriangle& t, int x, int y, TileRun& run) {
    const Floats d;
    const Lanes xs = hn::MulAdd(hn::Iota(d, 0), all(kTile), all(static_cast<float>(x - t.samples.min.x) + kTileReach));
    const Lanes ys = all(static_cast<float>(y - t.samples.min.y) + kTileReach);
    // Since edges measure in squares, every sample of a tile is within its reach of its centre's value.
    const Lanes inside =
        hn::Min(hn::Min(valueAt(t.edges[0], xs, ys), valueAt(t.edges[1], xs, ys)), valueAt(t.edges[2], xs, ys));
    const Flags inRow = hn::Le(xs, all(static_cast<float>(t.samples.max.x - t.samples.min.x) + kTileReach));
    run.touched = bitsOf(hn::And(inRow, hn::Ge(inside, all(-kTileReach - 2 * t.margin))));
    run.covered = bitsOf(hn::Gt(inside, all(kTileReach + 2 * t.margin)));
    hn::Store(valueAt(t.closeness, xs, ys), d, run.closeness.data());
}

/// How far a plane with these slopes strays over a tile from its value at the centre.
HWY_INLINE float spreadOf(float perX, float perY) {
    return kTileReach * (std::abs(perX) + std::abs(perY));
}

/// One tile of a large triangle, whose closeness at the tile's centre is given.
template <bool Write>
HWY_INLINE bool meetTile(DepthBuffer& buffer, const ScreenTriangle& t, int x, int y, float closeness, bool covered) {
    Tile& tile = buffer.tiles[buffer.tileAt(x, y)];
    const float spread = spreadOf(t.closeness.perX, t.closeness.perY) + t.closenessError;
    const float lead = closeness - tile.plane.atOrigin;
    const float leadSpread = spreadOf(t.closeness.perX - tile.plane.perX, t.closeness.perY - tile.plane.perY);
    if (lead + leadSpread + t.closenessError < 0 || tileHides(buffer, tile, x, y, closeness + spread)) return false;

    bool wins = covered;
    const bool flat = tile.state == State::Flat;
    if (!covered || !flat || (Write && std::abs(lead - t.closenessError) < leadSpread)) {
        if (flat) unfold(buffer, tile, x, y);
        if (Write) tile.state = State::Stale;
        wins = Write && covered ? fillTile(buffer, t, x, y) : fillBlocks<Write>(buffer, t, partInTile(t.samples, x, y));
    }
    if (Write && covered && lead > t.closenessError) {
        tile.plane = {t.closeness.perX, t.closeness.perY, closeness - t.closenessError};
        tile.farthest = std::max(tile.farthest, closeness - spread);
    }
    return wins;
}

template <bool Write>
HWY_NOINLINE bool fillByTiles(DepthBuffer& buffer, const ScreenTriangle t) {
    const int runWidth = static_cast<int>(hn::Lanes(Floats())) * kTile;
    bool wins = false;
    TileRun run;
    for (int y = t.samples.max.y & -kTile; y + kTile > t.samples.min.y; y -= kTile) {
        for (int start = t.samples.min.x & -kTile; start <= t.samples.max.x; start += runWidth) {
            classifyTiles(t, start, y, run);
            for (uint32_t rest = run.touched; rest != 0; rest &= rest - 1) {
                const int lane = std::countr_zero(rest);
                wins |= meetTile<Write>(buffer, t, start + lane * kTile, y, run.closeness[lane],
                                        (run.covered >> lane & 1) != 0);
                if (!Write && wins) return true;
            }
        }
    }
    return wins;
}

template <bool Write>
HWY_INLINE bool fill(DepthBuffer& buffer, const ScreenTriangle& t) {
    const auto& [min, max] = t.samples;
    const int reach = std::max((max.x >> DepthBuffer::kBlockShift) - (min.x >> DepthBuffer::kBlockShift),
                               (max.y >> DepthBuffer::kBlockShift) - (min.y >> DepthBuffer::kBlockShift));
    if (reach > kTile / kBlock) return fillByTiles<Write>(buffer, t);
    open<Write>(buffer, min.x, min.y);
    open<Write>(buffer, max.x, min.y);
    open<Write>(buffer, min.x, max.y);
    open<Write>(buffer, max.x, max.y);
    return reach <= 1 ? fillTiny<Write>(buffer, t) : fillBlocks<Write>(buffer, t, t.samples);
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
