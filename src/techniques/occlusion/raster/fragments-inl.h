// Tests and records the samples of sparse quads. They are first listed, a vector at a time, and then taken in one loop
// with hardly a branch: whether a sample wins cannot be guessed, and nor can how many lanes have one.
#if defined(SIGHTLINE_RASTER_FRAGMENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_FRAGMENTS_INL_H
#undef SIGHTLINE_RASTER_FRAGMENTS_INL_H
#else
#define SIGHTLINE_RASTER_FRAGMENTS_INL_H
#endif

#include <utility>

#include "techniques/occlusion/raster/quad_queue-inl.h"
#include "techniques/occlusion/raster/seams.h"
#include "techniques/occlusion/raster/sparse-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

class FragmentList {
public:
    FragmentList(DepthBuffer& buffer, const RasterCluster& cluster, std::vector<Fragment>& fragments)
        : buffer_(buffer), cluster_(cluster), fragments_(fragments) {}

    /// Calls `onEdge(lane, sample)` for each sample that may win, but lies too near an edge to hide anything by itself.
    template <typename OnEdge>
    HWY_INLINE void take(const Outlines& outlines, const Planes& planes, const LanePlaces& places, uint32_t lanes,
                         const OnEdge& onEdge) {
        const Flags hides = flagsOf(cluster_.hides ? ~planes.slivers : 0);
        size_t listed = 0;
        size_t count = 0;
        forEachSample(outlines, planes, lanes, [&](const LaneSamples& samples, uint32_t reached) HWY_ATTR {
            list(listed, samples, load(outlines.margin), load(planes.foldedError), places, hides);
            count = appendSetBits(chosen_.data(), count, listed, reached, laneCount());
            listed += laneCount();
            if (HWY_LIKELY(listed < kMostListed)) return;
            listed = 0;
            record(std::exchange(count, 0), onEdge);
        });
        record(count, onEdge);
    }

private:
    static constexpr size_t kMostListed = 32 * kGrid;

    // Above the two places in `owners_`.
    static constexpr int32_t kHides = 1 << 16;
    static constexpr int32_t kOnEdge = 1 << 17;

    template <typename T>
    using Column = AlignedArray<T, kMostListed + kGrid>;

    HWY_INLINE void list(size_t first, const LaneSamples& samples, Lanes margin, Lanes error, const LanePlaces& places,
                         Flags hides) {
        const Integers d;
        const auto either = [&](Flags flags, Sets yes, Sets no)
                                HWY_ATTR { return hn::IfThenElse(hn::RebindMask(d, flags), yes, no); };
        const Sets owners =
            hn::Or(either(hn::Ge(samples.diagonal, hn::Neg(margin)), places.first, places.second),
                   hn::ShiftLeft<8>(either(hn::Le(samples.diagonal, margin), places.second, places.first)));
        const Sets role =
            either(hides, either(samples.covered, hn::Set(d, kHides), hn::Set(d, kHides | kOnEdge)), hn::Zero(d));
        store(hn::Or(owners, role), owners_, first);
        store(placeOf<DepthBuffer::kBlockShift>(samples, buffer_.blocksPerRow, buffer_.firstBlock), samples_, first);
        store(placeOf<DepthBuffer::kRegionShift>(samples, buffer_.regionsPerRow, buffer_.firstRegion), tiles_, first);
        store(hn::Add(samples.inverseDepth, error), most_, first);
        store(hn::IfThenElseZero(hn::And(hides, samples.covered), hn::Sub(samples.inverseDepth, error)), sure_, first);
    }

    /// Sixteen times the index of the grid whose side is 1 << Shift, plus the square in that.
    template <int Shift>
    static HWY_INLINE Sets placeOf(const LaneSamples& samples, int gridsPerRow, int firstGrid) {
        const Integers d;
        const auto square = [&](Sets at) HWY_ATTR { return hn::And(hn::ShiftRight<Shift - 2>(at), hn::Set(d, 3)); };
        const Sets grid = hn::Add(hn::Mul(hn::ShiftRight<Shift>(samples.y), hn::Set(d, gridsPerRow)),
                                  hn::Sub(hn::ShiftRight<Shift>(samples.x), hn::Set(d, firstGrid)));
        return hn::Or(hn::ShiftLeft<4>(grid), hn::Or(hn::ShiftLeft<2>(square(samples.y)), square(samples.x)));
    }

    template <typename OnEdge>
    HWY_NOINLINE void record(size_t count, const OnEdge& onEdge) {
        DepthBuffer::Block* const blocks = buffer_.blocks.data();
        DepthBuffer::Region* const regions = buffer_.regions.data();
        const uint32_t draw = cluster_.draw;
        size_t winners = 0;
        for (size_t k = 0; k < count; ++k) {
            const size_t i = chosen_[k];
            const auto sample = static_cast<uint32_t>(samples_[i]);
            const auto tile = static_cast<uint32_t>(tiles_[i]);
            int32_t& state = regions[tile / kGrid].state[tile % kGrid];
            if (HWY_UNLIKELY(state == DepthBuffer::kFlat)) {
                const ivec2 pixel = buffer_.cornerOfBlock(static_cast<int>(sample / kGrid));
                unfoldAt(buffer_, pixel.x, pixel.y);
            }
            float& stored = blocks[sample / kGrid].samples[sample % kGrid];
            const int32_t wins = most_[i] >= stored ? 1 : 0;
            const int32_t owners = owners_[i];
            won_[winners] = {sample, most_[i], draw, {static_cast<uint8_t>(owners), static_cast<uint8_t>(owners >> 8)}};
            winners += wins;
            stored = std::max(stored, sure_[i]);
            static_assert(DepthBuffer::kStale == DepthBuffer::kFresh + 1);
            state = std::max(state, DepthBuffer::kFresh + (wins & owners / kHides));
            if (HWY_UNLIKELY((wins & owners / kOnEdge) != 0)) onEdge(static_cast<int>(i % laneCount()), sample);
        }
        fragments_.insert(fragments_.end(), won_.data(), won_.data() + winners);
    }

    DepthBuffer& buffer_;
    const RasterCluster& cluster_;
    std::vector<Fragment>& fragments_;
    Column<int32_t> samples_;
    Column<int32_t> tiles_;
    Column<int32_t> owners_;
    Column<float> most_;
    Column<float> sure_;
    Column<uint16_t> chosen_;
    Column<Fragment> won_;
};

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
