#pragma once

#include "techniques/occlusion/raster/kernels.h"

namespace sightline {

/// Nothing, the whole quad, or one or both of its triangles.
struct ClippedQuad {
    struct Part {
        ScreenQuad quad;
        bool cutByNearPlane = false;  ///< Somewhere on the screen; it then hides nothing.
    };

    std::array<Part, 2> parts;
    size_t count = 0;
};

/// The slow, exact set-up for these halves of a cluster's quad that reaches behind the near plane or far off the
/// screen.
ClippedQuad setUpClipped(const RasterFrame& frame, const RasterCluster& cluster, uint32_t quad, Halves halves);

}  // namespace sightline
