#pragma once

#include <array>
#include <span>
#include <vector>

#include "scene/scene.h"

namespace sightline {

/// Sixteen quads (see pairing.h) without indices, coordinate by coordinate, so that SIMD code needs no gather.
struct alignas(64) QuadGroup {
    static constexpr uint32_t kQuads = 16;

    /// [corner * 3 + axis][quad]. A cluster's last group is filled up with its last quad.
    std::array<std::array<float, kQuads>, 12> coordinates;
    std::array<std::array<uint8_t, 2>, kQuads> places;
    uint32_t used = 0;    ///< A bit for each quad that is no filling.
    uint32_t paired = 0;  ///< And for each that has two triangles.

    vec3 corner(uint32_t quad, int index) const {
        return {coordinates[index * 3][quad], coordinates[index * 3 + 1][quad], coordinates[index * 3 + 2][quad]};
    }
};

/// Every cluster's triangles, as the rasteriser reads them.
class QuadTable {
public:
    explicit QuadTable(const Scene& scene);

    std::span<const QuadGroup> groupsOf(uint32_t cluster) const { return clusters_[cluster]; }

private:
    std::vector<std::vector<QuadGroup>> stores_;  ///< One for each run of clusters.
    std::vector<std::span<const QuadGroup>> clusters_;
};

}  // namespace sightline
