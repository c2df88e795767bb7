// t/r of Johannsen and Carter (1998), "Clustered Backface Culling": the whole cost of one more cluster over that of a
// triangle that faces away. It is the setting `cluster-cost`.
#pragma once

#include <optional>

#include "measure/plan.h"
#include "pipeline/loaded_scene.h"

namespace sightline {

/// By experiment, from a few of the plan's cameras. Nothing if they see no solid triangle.
std::optional<double> measureClusterCost(LoadedScene& loaded, const Plan& plan);

}  // namespace sightline
