#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/aligned_array.h"
#include "scene/chunk.h"

namespace sightline {

/// Sixteen quads (see pairing.h) without indices, coordinate by coordinate, so that SIMD code needs no gather.
struct QuadGroup {
    static constexpr uint32_t kQuads = 16;

    /// [corner * 3 + axis][quad]. A cluster's last group is filled up with its last quad.
    std::array<AlignedArray<float, kQuads>, 12> coordinates;
    std::array<std::array<uint8_t, 2>, kQuads> places;
    uint32_t used = 0;    ///< A bit for each quad that is no filling.
    uint32_t paired = 0;  ///< And for each that has two triangles.

    vec3 corner(uint32_t quad, int index) const {
        return {coordinates[index * 3][quad], coordinates[index * 3 + 1][quad], coordinates[index * 3 + 2][quad]};
    }
};

/// The triangles of a chunk's clusters, as the rasteriser reads them.
class QuadTable {
public:
    QuadTable() = default;
    explicit QuadTable(const Chunk& chunk);

    std::span<const QuadGroup> groupsOf(uint32_t cluster) const {
        return std::span(groups_).subspan(starts_[cluster], starts_[cluster + 1] - starts_[cluster]);
    }

private:
    std::vector<QuadGroup> groups_;
    std::vector<uint32_t> starts_;  ///< For each cluster, and after the last.
};

}  // namespace sightline
