#pragma once

#include "render/scene_renderer.h"

namespace sightline {

/// What the two things that culling trades against each other cost on this driver.
struct DriverCosts {
    double triangleMs = 0;   ///< Submitting a triangle that fills no pixel.
    double roundTripMs = 0;  ///< Touching every pixel once, and waiting for that.
};

/// Takes a few milliseconds, and leaves the target's contents undefined. It comes after SceneRenderer::begin().
DriverCosts measureDriverCosts(SceneRenderer& renderer);

}  // namespace sightline
