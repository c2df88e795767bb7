// Most of a cluster's quads are dropped right after their projection. The others are packed together here, so that the
// rest of the set-up has full vectors.
#if defined(SIGHTLINE_RASTER_QUAD_QUEUE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_QUAD_QUEUE_INL_H
#undef SIGHTLINE_RASTER_QUAD_QUEUE_INL_H
#else
#define SIGHTLINE_RASTER_QUAD_QUEUE_INL_H
#endif

#include <bit>
#include <cstring>

#include "techniques/occlusion/raster/set_up-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// For each lane, the places of the triangles on the first side of its diagonal and on the second.
struct LanePlaces {
    Sets first;
    Sets second;
};

/// What a lane stands for: a quad of the cluster, the halves that are wanted of it, whether it has four corners, and
/// the places of the triangles on the two sides of its diagonal.
struct Sources {
    static constexpr int kHalvesShift = 8;
    static constexpr int32_t kPaired = 1 << 10;
    static constexpr int kPlacesShift = 16;

    /// For a vector of the cluster's quads from `first` on, which are in `group`. The other three are sets of lanes.
    static HWY_INLINE Sets codesOf(const QuadGroup& group, uint32_t first, uint32_t firstHalves, uint32_t secondHalves,
                                   uint32_t paired) {
        const Integers d;
        std::array<uint16_t, kGrid> both;
        std::memcpy(both.data(), &group.places, sizeof both);
        const Sets places = hn::PromoteTo(d, hn::LoadU(hn::Rebind<uint16_t, Integers>(), &both[first % kGrid]));
        const auto codeIn = [&](uint32_t lanes, int32_t code) HWY_ATTR {
            return hn::IfThenElseZero(hn::RebindMask(d, flagsOf(lanes)), hn::Set(d, code));
        };
        return hn::Or(
            hn::Or(hn::Or(hn::Iota(d, static_cast<int32_t>(first)), hn::ShiftLeft<kPlacesShift>(places)),
                   codeIn(paired, kPaired)),
            hn::Or(codeIn(firstHalves, kFirstHalf << kHalvesShift), codeIn(secondHalves, kSecondHalf << kHalvesShift)));
    }

    uint32_t quad(int lane) const { return codes[lane] & 0xff; }
    Halves halves(int lane) const { return static_cast<Halves>(codes[lane] >> kHalvesShift & kBothHalves); }

    /// The code of one triangle of a lane's quad, which lies on both sides of its own diagonal.
    int32_t codeOfHalf(int lane, Halves half) const {
        const int32_t place = codes[lane] >> (kPlacesShift + (half == kSecondHalf ? 8 : 0)) & 0xff;
        return (codes[lane] & 0xff) | half << kHalvesShift | place * 0x101 << kPlacesShift;
    }

    HWY_INLINE LanePlaces places() const {
        const Integers d;
        const Sets both = hn::ShiftRight<kPlacesShift>(load(codes));
        return {hn::And(both, hn::Set(d, 0xff)), hn::ShiftRight<8>(both)};
    }

    /// The lanes whose codes have all of these bits.
    HWY_INLINE uint32_t with(int32_t bits) const {
        const Integers d;
        const Sets wanted = hn::Set(d, bits);
        return bitsOf(hn::RebindMask(Floats(), hn::Eq(hn::And(load(codes), wanted), wanted)));
    }

    AlignedArray<int32_t, kGrid> codes;
};

/// The projected quads of one cluster.
class QuadQueue {
public:
    size_t size() const { return size_; }

    /// Appends these of the lanes.
    HWY_INLINE void push(const Corners& corners, Sets codes, uint32_t lanes) {
        const Integers d;
        const size_t first = size_;
        size_ += std::popcount(lanes);
        const Sets order = placesOfSetBits(lanes);
        const auto indices = hn::IndicesFromVec(Floats(), order);
        const auto move = [&](const Row& from, Column<float>& to)
                              HWY_ATTR { hn::StoreU(hn::TableLookupLanes(load(from), indices), Floats(), &to[first]); };
        for (int i = 0; i < 4; ++i) {
            move(corners.x[i], x_[i]);
            move(corners.y[i], y_[i]);
            move(corners.inverseDepth[i], inverseDepth_[i]);
        }
        hn::StoreU(hn::TableLookupLanes(codes, hn::IndicesFromVec(d, order)), d, &codes_[first]);
    }

    /// One triangle of a quad that has to be taken apart.
    HWY_INLINE void pushHalf(const Corners& corners, const Sources& sources, int lane, Halves half) {
        const std::array<int, 4> from = cornersOf(half);
        for (int i = 0; i < 4; ++i) {
            x_[i][size_] = corners.x[from[i]][lane];
            y_[i][size_] = corners.y[from[i]][lane];
            inverseDepth_[i][size_] = corners.inverseDepth[from[i]][lane];
        }
        codes_[size_++] = sources.codeOfHalf(lane, half);
    }

    /// Fills the lanes with the quads from `first` up to `end`, and returns those that got one.
    HWY_INLINE uint32_t read(size_t first, size_t end, Corners& corners, Sources& sources) const {
        const Flags used = hn::FirstN(Floats(), std::min(end - first, laneCount()));
        const auto move = [&](const Column<float>& from, Row& to)
                              HWY_ATTR { store(hn::IfThenElseZero(used, hn::LoadU(Floats(), &from[first])), to); };
        for (int i = 0; i < 4; ++i) {
            move(x_[i], corners.x[i]);
            move(y_[i], corners.y[i]);
            move(inverseDepth_[i], corners.inverseDepth[i]);
        }
        store(hn::LoadU(Integers(), &codes_[first]), sources.codes);
        return bitsOf(used);
    }

private:
    /// A quad may be in it whole, and again as two triangles.
    template <typename T>
    using Column = AlignedArray<T, kMaxClusterTriangles * 3 / 2 + kGrid>;

    size_t size_ = 0;
    std::array<Column<float>, 4> x_;
    std::array<Column<float>, 4> y_;
    std::array<Column<float>, 4> inverseDepth_;
    Column<int32_t> codes_;
};

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
