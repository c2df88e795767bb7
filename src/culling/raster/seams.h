#pragma once

#include <array>
#include <span>

#include "culling/raster/kernels.h"

namespace sightline {

/// Samples of four by four blocks that lie too near a triangle's border for it to be sure of them.
struct Doubt {
    std::array<int32_t, DepthBuffer::kGridSquares> blocks;  ///< For each place in a block, a bit for each block.
    uint32_t places;                                        ///< Those that have any.
    ivec2 corner;
};

/// Closes the pinholes that the margins leave along every edge of a mesh; through them, all that stands right behind a
/// wall would count as visible. If two triangles lie on either side of an edge with identical ends, OpenGL gives a
/// sample on it to exactly one of them. Whichever that is, the sample reaches the lesser of their closenesses.
class SeamMender {
public:
    void clear() { halves_.fill({}); }

    /// Raises each doubted sample that a triangle across the edge has doubted too, and remembers the others.
    void mend(DepthBuffer& buffer, const RasterCluster& cluster, const ScreenTriangle& triangle,
              std::span<const Doubt> doubts);

private:
    /// One triangle's claim on a sample.
    struct Half {
        uint64_t key = 0;  ///< Of the instance, the edge's ends and the sample.
        vec2 inwards{0};
        float closeness = 0;
    };

    /// By key. Neighbours mostly come soon after each other, and a half that is pushed out only leaves its pinhole
    /// open.
    std::array<Half, 1024> halves_;
};

}  // namespace sightline
