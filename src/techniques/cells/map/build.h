#pragma once

#include "base/progress.h"
#include "techniques/cells/map/cell_map.h"

namespace sightline {

/// Finds the cells of a scene, or checks its authored ones. `indoorShare` is from the survey: a large scene that lies
/// in the open gets an empty map at once.
CellMap buildCellMap(const Scene& scene, double indoorShare, Progress& progress);

}  // namespace sightline
