// The driver decides a triangle's side after snapping its corners, so one that is nearly edge-on may turn over.
#pragma once

#include "culling/space.h"

namespace sightline {

/// How far behind a face's plane the eye must be, in the chunk's units, for the face to stay a back face on the screen.
/// In an orthographic view it is the least cosine between the face's normal and Space::forward.
struct BackfaceMargin {
    /// For the faces that lie in `box`.
    BackfaceMargin(const View& view, const Space& space, const Aabb& box) {
        if (view.orthographic) {
            constexpr float kNormalRounding = 1e-5f;
            overInradius =
                (view.precision.subPixelStep / view.focal + space.slack(box)) / minComponent(space.axisScale);
            least = kNormalRounding;
            return;
        }
        const vec3 toFarCorner = glm::max(box.max - space.eye, space.eye - box.min);
        const float snap = glm::length(toFarCorner * space.axisScale) * view.precision.subPixelStep / view.focal;
        const float movement = (snap + space.slack(box)) / minComponent(space.axisScale);
        // Seen at an angle a to its normal, a face keeps its winding while its corners move by under inradius * cos(a).
        overInradius = glm::length(toFarCorner) * movement;
        least = movement;
    }

    /// For a face with at least this inradius.
    float at(float inradius) const { return overInradius / inradius + least; }

    float overInradius;
    float least;
};

}  // namespace sightline
