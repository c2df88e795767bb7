// The SIMD core of frustum culling. Sets of boxes are bit masks, with bit i for box i.
#pragma once

#include <array>

#include "culling/space.h"

namespace sightline {

inline constexpr size_t kBoxBatch = 8;

struct BoxBatch {
    alignas(32) std::array<std::array<float, kBoxBatch>, 3> min{};
    alignas(32) std::array<std::array<float, kBoxBatch>, 3> max{};
    size_t count = 0;
    uint8_t planes = 0;                               ///< A bit for each plane to be tested.
    std::array<uint32_t, kFrustumPlanes> tryFirst{};  ///< The boxes that meet each plane before any other.

    void setBox(size_t i, const Aabb& box) {
        for (int axis = 0; axis < 3; ++axis) {
            min[axis][i] = box.min[axis];
            max[axis][i] = box.max[axis];
        }
    }
};

struct BatchAnswer {
    std::array<uint32_t, kFrustumPlanes> outside{};  ///< Each box is listed under at most one plane.
    std::array<uint32_t, kFrustumPlanes> crossing{};
    uint32_t planeTests = 0;  ///< A box that has been rejected takes no part in later tests.
};

/// Rounding never puts a box outside.
BatchAnswer testAgainstPlanes(const std::array<vec4, kFrustumPlanes>& planes, const BoxBatch& batch);

}  // namespace sightline
