// An architect's model often leaves its floors to the engineer's. Its rooms are then all open to one space below them,
// and would merge into one cell. But a level opening makes a good portal however wide it is: a line of sight that has
// gone down through it never comes up again.
#pragma once

#include <span>

#include "techniques/cells/map/flat_faces.h"

namespace sightline {

/// A pane for each height at which many walls begin and no floor lies. Like glass it hides nothing, and only says where
/// portals should be.
std::vector<FlatFace> missingFloors(std::span<const FlatFace> faces, const Scene& scene, const SceneScale& scale);

}  // namespace sightline
