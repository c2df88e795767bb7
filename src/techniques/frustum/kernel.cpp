#include "techniques/frustum/kernel.h"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "techniques/frustum/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// The lowest bit of each box's byte.
constexpr PlaneSets kEveryBox = 0x0101010101010101;

/// Moves bit i to the lowest bit of byte i.
HWY_INLINE PlaneSets spread(uint32_t bits) {
    return (((bits * kEveryBox & 0x8040201008040201) + 0x7f * kEveryBox) >> 7) & kEveryBox;
}

struct Sides {
    PlaneSets outside = 0;
    PlaneSets crossing = 0;
};

/// Tests all the boxes by their two corners along the plane's normal.
HWY_INLINE Sides testPlane(const vec4& plane, const BoxBatch& batch) {
    const hn::CappedTag<float, kBoxBatch> d;
    uint32_t outside = 0;
    uint32_t crossing = 0;
    for (size_t lane = 0; lane < batch.count; lane += hn::Lanes(d)) {
        auto farthest = hn::Set(d, plane.w);
        auto nearest = farthest;
        auto magnitude = hn::Abs(farthest);
        for (int axis = 0; axis < 3; ++axis) {
            const auto low = hn::Mul(hn::Set(d, plane[axis]), hn::Load(d, &batch.min[axis][lane]));
            const auto high = hn::Mul(hn::Set(d, plane[axis]), hn::Load(d, &batch.max[axis][lane]));
            farthest = hn::Add(farthest, hn::Max(low, high));
            nearest = hn::Add(nearest, hn::Min(low, high));
            magnitude = hn::Add(magnitude, hn::Max(hn::Abs(low), hn::Abs(high)));
        }
        std::array<uint8_t, 8> bits{};
        hn::StoreMaskBits(d, hn::Lt(hn::MulAdd(magnitude, hn::Set(d, kPlaneRounding), farthest), hn::Zero(d)),
                          bits.data());
        outside |= uint32_t{bits[0]} << lane;
        hn::StoreMaskBits(d, hn::Lt(nearest, hn::Zero(d)), bits.data());
        crossing |= uint32_t{bits[0]} << lane;
    }
    return {spread(outside), spread(crossing)};
}

BatchAnswer testBatch(const std::array<vec4, kFrustumPlanes>& planes, const BoxBatch& batch) {
    BatchAnswer answer;
    PlaneSets undecided = spread((1U << batch.count) - 1);
    for (uint32_t left = batch.planes; left != 0 && undecided != 0; left &= left - 1) {
        const int plane = std::countr_zero(left);
        const Sides sides = testPlane(planes[plane], batch);
        answer.outside |= (sides.outside & undecided) << plane;
        answer.crossing |= (sides.crossing & undecided) << plane;
        answer.planeTests += static_cast<uint32_t>(batch.count);
        undecided &= ~sides.outside;
    }
    return answer;
}

}  // namespace
}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sightline {

HWY_EXPORT(testBatch);

BatchAnswer testAgainstPlanes(const std::array<vec4, kFrustumPlanes>& planes, const BoxBatch& batch) {
    return HWY_DYNAMIC_DISPATCH(testBatch)(planes, batch);
}

}  // namespace sightline
#endif
