#pragma once

#include "base/progress.h"
#include "techniques/cells/map/cell_map.h"

namespace sightline {

/// Lists, on all cores, the cells that each instance touches and, where those are several, that each triangle does.
void addContents(const Scene& scene, CellMap& map, Progress& progress);

}  // namespace sightline
