#pragma once

#include <glm/gtc/quaternion.hpp>

#include "geometry/math.h"

namespace sightline {

enum class UpAxis : uint8_t { Y, Z };

inline dvec3 upVector(UpAxis up) {
    return up == UpAxis::Y ? dvec3(0, 1, 0) : dvec3(0, 0, 1);
}

/// A viewpoint in the file's own coordinates. It looks down its -Z with +Y up.
struct Camera {
    dvec3 position{0};
    glm::dquat rotation{1, 0, 0, 0};  ///< From camera to world.
    double fovDegrees = 60;           ///< Vertical.
    double orthographicHeight = 0;    ///< Above 0, the camera is orthographic and sees this many units vertically.

    dvec3 forward() const { return rotation * dvec3(0, 0, -1); }
    dvec3 right() const { return rotation * dvec3(1, 0, 0); }
    dvec3 up() const { return rotation * dvec3(0, 1, 0); }

    /// An upright camera. Looking straight up or down is allowed; `target` must differ from `position`.
    static Camera lookingAt(const dvec3& position, const dvec3& target, const dvec3& up);
    static Camera lookingAt(const dvec3& position, const dvec3& target, UpAxis up) {
        return lookingAt(position, target, upVector(up));
    }
};

}  // namespace sightline
