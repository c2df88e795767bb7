// The trees end at clusters, which suits drawing, but would have a ray test a hundred triangles at each leaf. This adds
// a small hierarchy of boxes inside each cluster, made when the first ray gets there.
#pragma once

#include <memory>
#include <mutex>

#include "culling/frame.h"
#include "spatial/raycast.h"

namespace sightline {

class ClusterBvh {
public:
    using Places = std::array<uint8_t, kMaxClusterTriangles>;

    explicit ClusterBvh(const World& world);

    /// Those of the `wanted` triangles that the ray may hit, held in `places`. Any thread may call this.
    std::span<const uint8_t> candidates(const ClusterVisit& visit, const TriangleMask& wanted, Places& places,
                                        RayCounts& counts) const;

private:
    /// In depth-first order.
    struct Branch {
        Aabb box;
        uint8_t after = 0;  ///< The next node that is not below this one.
        uint8_t count = 0;  ///< 0 unless it is a leaf.
        std::array<uint8_t, 4> places{};
    };

    struct Tree {
        std::once_flag made;
        std::vector<Branch> nodes;
    };

    static std::vector<Branch> build(const Chunk& chunk, const Cluster& cluster);
    static void addBranch(std::span<uint8_t> places, std::span<const Aabb> boxes, std::vector<Branch>& nodes);

    const World& world_;
    mutable std::vector<std::vector<Tree>> trees_;  ///< For each cluster of each chunk that is placed.
};

}  // namespace sightline
