// A cluster's box may show, and yet most of its quads lie behind what is drawn. So the box's test is made once for each
// sample of its rectangle, and a quad whose own rectangle holds none that passed is dropped before it is set up.
#if defined(SIGHTLINE_RASTER_OPEN_SAMPLES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_OPEN_SAMPLES_INL_H
#undef SIGHTLINE_RASTER_OPEN_SAMPLES_INL_H
#else
#define SIGHTLINE_RASTER_OPEN_SAMPLES_INL_H
#endif

#include <bit>

#include "techniques/occlusion/raster/set_up-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// The samples at which a cluster may show. Each row of them is one word, so in a wide rectangle a bit stands for
/// several.
class OpenSamples {
public:
    HWY_INLINE OpenSamples(DepthBuffer& buffer, const RasterCluster& cluster)
        : samples_(cluster.samples), bottom_(samples_.min.y & -kTile) {
        const ivec2 extent = samples_.max - samples_.min;
        const int rows = (samples_.max.y | (kTile - 1)) + 1 - bottom_;
        const auto groups = static_cast<int64_t>(cluster.groups.size());
        if (rows > kMostRows || samples_.area() < groups * kLeastSamplesEachGroup ||
            samples_.area() > groups * kMostSamplesEachGroup)
            return;

        bitsPerSample_ = 1.0f / static_cast<float>(1 << std::bit_width(static_cast<uint32_t>(extent.x) / kBits));
        for (int y = bottom_; y <= samples_.max.y; y += kTile) findRows(buffer, y, cluster.nearest);

        const Words d;
        for (int run = 1, level = 0; 2 * run <= extent.y; run *= 2, level += kStride) {
            for (int row = level; row <= level + rows - 2 * run; row += static_cast<int>(laneCount())) {
                store(hn::Or(load(rows_, row), hn::LoadU(d, &rows_[row + run])), rows_, row + kStride);
            }
        }
    }

    /// The lanes whose rectangles hold one of them.
    HWY_INLINE uint32_t lanesIn(const Outlines& outlines) const {
        if (bitsPerSample_ == 0) return ~0U;
        const Lanes left = within(load(outlines.samples[0]), all(samples_.min.x), samples_.max.x);
        const Lanes right = within(load(outlines.samples[2]), left, samples_.max.x);
        const Lanes bottom = within(load(outlines.samples[1]), all(samples_.min.y), samples_.max.y);
        const Lanes top = within(load(outlines.samples[3]), bottom, samples_.max.y);

        // Two runs of rows, one from each end, cover them all. Their level is the exponent of the height.
        const Words d;
        const Bits height = hn::BitCast(d, hn::Max(hn::Sub(top, bottom), all(1)));
        const Bits level = hn::Sub(hn::ShiftRight<23>(height), hn::Set(d, 127));
        const auto placeOf = [&](Lanes y) HWY_ATTR {
            return hn::Add(hn::Mul(level, hn::Set(d, kStride)), wordsOf(hn::Sub(y, all(bottom_))));
        };
        const auto runAt = [&](Bits place)
                               HWY_ATTR { return hn::GatherIndex(d, rows_.data(), hn::BitCast(Integers(), place)); };
        const Bits ones = hn::Set(d, ~0U);
        const Bits open = hn::Or(runAt(placeOf(bottom)), runAt(hn::Sub(placeOf(top), hn::Not(hn::Shl(ones, level)))));
        const Bits columns = hn::AndNot(hn::Shl(hn::ShiftLeft<1>(ones), bitOf(right)), hn::Shl(ones, bitOf(left)));
        return ~bitsOf(hn::RebindMask(Floats(), hn::Eq(hn::And(open, columns), hn::Zero(d))));
    }

private:
    using Words = hn::RebindToUnsigned<Floats>;
    using Bits = hn::Vec<Words>;

    // Quads that are smaller mostly fall between the samples anyway, and larger ones are sooner tested by tiles.
    static constexpr int kLeastSamplesEachGroup = 32;
    static constexpr int kMostSamplesEachGroup = 3000;

    static constexpr int kBits = 32;
    static constexpr int kLevels = 8;
    static constexpr int kMostRows = 1 << kLevels;
    static constexpr int kStride = kMostRows + kTile;

    /// Stands for a row of a flat tile that does not hide the cluster as a whole.
    static constexpr std::array<DepthBuffer::Block, kTile / kBlock> kOpenBlocks{};

    /// A lane that holds no number gets the least.
    static HWY_INLINE Lanes within(Lanes value, Lanes least, int most) {
        return hn::Min(hn::IfThenElse(hn::Gt(value, least), value, least), all(most));
    }

    /// For whole numbers below 2^23, which this sum leaves in the low bits.
    static HWY_INLINE Bits wordsOf(Lanes whole) {
        return hn::And(hn::BitCast(Words(), hn::Add(whole, all(0x1p23f))), hn::Set(Words(), (1U << 23) - 1));
    }

    HWY_INLINE Bits bitOf(Lanes x) const {
        return wordsOf(hn::Floor(hn::Mul(hn::Sub(x, all(samples_.min.x)), all(bitsPerSample_))));
    }

    /// The bit for each column of the block that starts at `x`; none outside the rectangle.
    HWY_INLINE Bits bitsOfBlock(int x, size_t lane) const {
        const Words d;
        const Lanes column = hn::Add(load(kColumnOf, lane), all(x));
        const Lanes inside = hn::Min(hn::Max(column, all(samples_.min.x)), all(samples_.max.x));
        return hn::IfThenElseZero(hn::RebindMask(d, hn::Eq(column, inside)), hn::Shl(hn::Set(d, 1), bitOf(inside)));
    }

    /// For the row of tiles from `y` up.
    HWY_INLINE void findRows(DepthBuffer& buffer, int y, float nearest) {
        const Words d;
        AlignedArray<uint32_t, size_t{kTile} * kBlock> found;  // A word for each column of a block, row by row.
        for (size_t place = 0; place < found.size(); place += laneCount()) store(hn::Zero(d), found, place);
        for (int x = samples_.min.x & -kTile; x <= samples_.max.x; x += kTile) {
            const Tile tile(buffer, x, y);
            if (tile.region.farthest[tile.index] > nearest) continue;
            const bool flat = tile.state() == DepthBuffer::kFlat;
            const DepthBuffer::Block* first = flat ? kOpenBlocks.data() : &buffer.blockAt(x, y);
            const size_t blocksPerRow = flat ? 0 : buffer.blocksPerRow;
            for (size_t column = 0; column < kBlock; column += laneCount()) {
                const Bits bits0 = bitsOfBlock(x, column);
                const Bits bits1 = bitsOfBlock(x + kBlock, column);
                const Bits bits2 = bitsOfBlock(x + 2 * kBlock, column);
                const Bits bits3 = bitsOfBlock(x + 3 * kBlock, column);
                for (size_t place = column; place < found.size(); place += std::max<size_t>(laneCount(), kBlock)) {
                    const auto open = [&](size_t k, Bits bits) HWY_ATTR {
                        const Lanes stored = load(first[place / kGrid * blocksPerRow + k].samples, place % kGrid);
                        return hn::IfThenElseZero(hn::RebindMask(d, hn::Le(stored, all(nearest))), bits);
                    };
                    const Bits inTile =
                        hn::Or(hn::Or(open(0, bits0), open(1, bits1)), hn::Or(open(2, bits2), open(3, bits3)));
                    store(hn::Or(inTile, load(found, place)), found, place);
                }
            }
        }
        for (size_t row = 0; row < kTile; row += laneCount()) {
            Bits word0;
            Bits word1;
            Bits word2;
            Bits word3;
            hn::LoadInterleaved4(d, &found[kBlock * row], word0, word1, word2, word3);
            store(hn::Or(hn::Or(word0, word1), hn::Or(word2, word3)), rows_, y - bottom_ + row);
        }
    }

    PixelRect samples_;
    int bottom_;               ///< Of the first tile, from which rows are counted.
    float bitsPerSample_ = 0;  ///< 0 if they were not looked for.

    /// Level by level: the union of 1, 2, 4 and so on rows, from each row upwards.
    AlignedArray<uint32_t, size_t{kLevels} * kStride> rows_;
};

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
