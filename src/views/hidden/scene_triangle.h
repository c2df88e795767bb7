#pragma once

#include "geometry/math.h"

namespace sightline {

/// One triangle of one instance, by its indices in the scene.
struct SceneTriangle {
    uint32_t instance = kNone;
    uint32_t cluster = 0;
    uint32_t triangle = 0;

    bool operator==(const SceneTriangle&) const = default;
};

/// A blended surface counts as nearer by this share, since a decal may lie exactly on its wall.
inline constexpr double kDecalLift = 4e-6;

}  // namespace sightline
