#include "culling/frustum_kernel.h"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "culling/frustum_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// A bound on the relative error of a plane's distance, with that of the vertex shader.
constexpr float kRounding = 0x1p-20f;

/// Tests the boxes in `among` by their two corners along the plane's normal, and returns those that are outside.
HWY_INLINE uint32_t testPlane(const vec4& plane, int index, const BoxBatch& batch, uint32_t among,
                              BatchAnswer& answer) {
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
        hn::StoreMaskBits(d, hn::Lt(hn::MulAdd(magnitude, hn::Set(d, kRounding), farthest), hn::Zero(d)), bits.data());
        outside |= uint32_t{bits[0]} << lane;
        hn::StoreMaskBits(d, hn::Lt(nearest, hn::Zero(d)), bits.data());
        crossing |= uint32_t{bits[0]} << lane;
    }
    answer.outside[index] |= outside & among;
    answer.crossing[index] |= crossing & among;
    answer.planeTests += std::popcount(among);
    return outside & among;
}

BatchAnswer testBatch(const std::array<vec4, kFrustumPlanes>& planes, const BoxBatch& batch) {
    BatchAnswer answer;
    uint32_t undecided = (1U << batch.count) - 1;
    for (const bool hinted : {true, false}) {
        for (int plane = 0; plane < kFrustumPlanes; ++plane) {
            const uint32_t among = undecided & (hinted ? batch.tryFirst[plane] : ~batch.tryFirst[plane]);
            if ((batch.planes >> plane & 1) == 0 || among == 0) continue;
            undecided &= ~testPlane(planes[plane], plane, batch, among, answer);
        }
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
