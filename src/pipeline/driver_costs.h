#pragma once

#include "render/scene_renderer.h"

namespace sightline {

/// What the two things that culling trades against each other cost on this driver.
struct DriverCosts {
    double triangleMs = 0;   ///< Submitting a triangle that fills no pixel.
    double roundTripMs = 0;  ///< Touching every pixel once, and waiting for that.
};

/// The same for a picture of any size.
struct DriverCostModel {
    double triangleMs = 0;
    double waitMs = 0;
    double pixelMs = 0;

    DriverCosts at(const ivec2& size) const { return {triangleMs, waitMs + pixelMs * size.x * size.y}; }
};

/// Takes a few milliseconds, in a target of its own, and waits for the GPU.
DriverCostModel measureDriverCosts(SceneRenderer& renderer);

}  // namespace sightline
