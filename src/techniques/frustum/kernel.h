// The SIMD core of frustum culling.
#pragma once

#include <array>

#include "base/aligned_array.h"
#include "culling/space.h"

namespace sightline {

inline constexpr size_t kBoxBatch = 8;

/// A bound on the relative error of a plane's distance, with that of the vertex shader.
inline constexpr float kPlaneRounding = 0x1p-20f;

/// A byte for each box of a batch, with a bit for each plane.
using PlaneSets = uint64_t;

inline uint8_t planesOfBox(PlaneSets sets, size_t box) {
    return static_cast<uint8_t>(sets >> 8 * box);
}

struct BoxBatch {
    std::array<AlignedArray<float, kBoxBatch>, 3> min{};
    std::array<AlignedArray<float, kBoxBatch>, 3> max{};
    size_t count = 0;
    uint8_t planes = 0;  ///< A bit for each plane to be tested.

    void add(const Aabb& box) {
        for (int axis = 0; axis < 3; ++axis) {
            min[axis][count] = box.min[axis];
            max[axis][count] = box.max[axis];
        }
        ++count;
    }
};

struct BatchAnswer {
    PlaneSets outside = 0;  ///< At most one plane for each box.
    PlaneSets crossing = 0;
    uint32_t planeTests = 0;  ///< A plane that any box needs is tested against all of them, and counts for each.
};

/// Rounding never puts a box outside.
BatchAnswer testAgainstPlanes(const std::array<vec4, kFrustumPlanes>& planes, const BoxBatch& batch);

}  // namespace sightline
