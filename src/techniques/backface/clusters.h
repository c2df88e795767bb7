#pragma once

#include <vector>

#include "culling/side_tables.h"
#include "geometry/facing.h"
#include "techniques/backface/backface.h"

namespace sightline {

/// Removes the nodes of the chunks whose faces are all one-sided and all look away from the eye.
class BackfaceClustersFilter : public BackfaceFilter {
public:
    /// With `singleTriangles`, the back faces of the clusters that are left go too.
    BackfaceClustersFilter(const Hierarchy& hierarchy, SideTables& sideTables, bool singleTriangles = false);

    void update() final;
    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts, Counts& counts) const override;
    bool trims() const override { return singleTriangles_; }
    bool trimsBelowKeepAll() const override { return false; }
    void trim(const Space& space, uint32_t cluster, TriangleMask& triangles) const override;

    struct NodeFaces {
        Facing facing;
        float leastInradius = std::numeric_limits<float>::max();
        bool anyOneSided = false;
        bool anyTwoSided = false;
    };

    /// One for each node of the chunk.
    static std::vector<NodeFaces> facesOf(const Scene& scene, const Chunk& chunk);

private:
    PerChunk<std::vector<NodeFaces>>& nodes_;  ///< One for each node of the chunks.
    bool singleTriangles_;
};

}  // namespace sightline
