#pragma once

#include "culling/space.h"

namespace sightline {

/// How far behind a surface at this distance something may stand, and yet win the depth test against it.
inline float depthUncertainty(const View& view, float distance) {
    const DriverPrecision& driver = view.precision;
    return distance *
           (kDepthRounding + driver.subPixelStep / view.focal + distance * driver.depthStep / view.nearDistance);
}

}  // namespace sightline
