// The driver decides a triangle's side after snapping its corners, so one that is nearly edge-on may turn over.
#pragma once

#include "culling/space.h"

namespace sightline {

/// How far behind a face's plane the eye must be, in the chunk's units, for the face to stay a back face on the screen.
/// The face lies in `box` and has at least this inradius. In an orthographic view it is the least cosine between the
/// face's normal and Space::forward.
inline float backfaceMargin(const View& view, const Space& space, const Aabb& box, float inradius) {
    if (view.orthographic) {
        constexpr float kNormalRounding = 1e-5f;
        return (view.precision.subPixelStep / view.focal + space.slack(box)) / minComponent(space.axisScale) /
                   inradius +
               kNormalRounding;
    }
    const vec3 toFarCorner = glm::max(box.max - space.eye, space.eye - box.min);
    const float snap = glm::length(toFarCorner * space.axisScale) * view.precision.subPixelStep / view.focal;
    const float movement = (snap + space.slack(box)) / minComponent(space.axisScale);
    // Seen at an angle a to its normal, a face keeps its winding while its corners move by under inradius * cos(a).
    return glm::length(toFarCorner) * movement / inradius + movement;
}

}  // namespace sightline
