// How the culling camera is shown in another camera's picture. Both draw over the bound target, whatever its depth.
#pragma once

#include "render/scene_renderer.h"

namespace sightline {

/// The frustum out to `reach`, with a small solid one at its tip. It has no far plane, so its edges fade out.
void drawFrustum(SceneRenderer& renderer, const View& observer, const View& culling, double reach);

/// For a map: an arrow at the eye that points along `heading`, and the sides of the field of view out to `reach`.
void drawMapMarker(SceneRenderer& renderer, const View& map, const View& culling, const dvec3& heading, double reach);

}  // namespace sightline
