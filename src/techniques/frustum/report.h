// What the frustum stage can say about a frame. It plays the frame again, and so is never inside the timing.
#pragma once

#include "techniques/frustum/frustum.h"

namespace sightline {

/// The plane tests that each saving takes off those before it, when the camera comes from `before`; and the share of
/// the clusters kept that have no triangle in the frustum.
std::vector<Figure> frustumFigures(const Hierarchy& hierarchy, const FrustumOptions& options, const View& before,
                                   const View& view);

/// The volumes of the nearest items in the frustum, as the culling eye sees them.
void sketchVolumes(const Hierarchy& hierarchy, const View& view, SketchLayer& layer);

}  // namespace sightline
