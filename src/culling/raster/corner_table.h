#pragma once

#include <array>
#include <vector>

#include "scene/scene.h"

namespace sightline {

/// Every cluster's triangles without indices, coordinate by coordinate, so that SIMD code needs no gather.
struct CornerTable {
    static constexpr uint32_t kGroupTriangles = 16;

    struct alignas(64) Group {
        /// [corner * 3 + axis][triangle]. A cluster's last group is filled up with its last triangle.
        std::array<std::array<float, kGroupTriangles>, 9> coordinates;
    };

    explicit CornerTable(const Scene& scene);

    std::vector<Group> groups;         ///< With a spare one at the end, so that the next can always be prefetched.
    std::vector<uint32_t> firstGroup;  ///< For each cluster.
};

}  // namespace sightline
