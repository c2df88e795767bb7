#pragma once

#include <optional>

#include "culling/raster/kernels.h"

namespace sightline {

struct ClippedTriangle {
    ScreenTriangle triangle;
    bool cutByNearPlane = false;  ///< Somewhere on the screen; it then hides nothing.
};

/// The slow, exact set-up for a triangle that reaches behind the near plane or far off the screen.
/// Nothing if it cannot show in the strip.
std::optional<ClippedTriangle> setUpClipped(const RasterFrame& frame, const RasterCluster& cluster, uint32_t place);

}  // namespace sightline
