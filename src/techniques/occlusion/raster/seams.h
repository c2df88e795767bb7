#pragma once

#include <array>
#include <span>

#include "techniques/occlusion/raster/kernels.h"

namespace sightline {

/// Samples of a block that lie too near a quad's border for it to be sure of them.
struct EdgeSamples {
    int32_t block;    ///< Its index in the buffer.
    uint32_t places;  ///< A bit for each sample.
};

/// Closes the pinholes that the margins leave along every edge of a mesh; through them, all that stands right behind a
/// wall would count as visible. If two triangles lie on either side of an edge with identical ends, OpenGL gives a
/// sample on it to exactly one of them. Whichever that is, the sample reaches the lesser of their inverse depths.
class SeamFiller {
public:
    void clear() { halves_.fill({}); }

    /// Raises each doubted sample that a quad across the edge has doubted too, and remembers the others.
    void mend(DepthBuffer& buffer, const ScreenQuad& quad, std::span<const EdgeSamples> edgeSamples);

private:
    /// One quad's claim on a sample.
    struct Half {
        uint64_t key = 0;  ///< Of the instance, the edge's ends and the sample.
        vec2 inwards{0};
        float inverseDepth = 0;
    };

    /// By key. Neighbours mostly come soon after each other, and a half that is pushed out only leaves its pinhole
    /// open.
    std::array<Half, 1024> halves_;
};

}  // namespace sightline
