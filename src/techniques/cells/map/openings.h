// What the borders between the leaves come to, once the leaves are merged into cells.
#pragma once

#include "techniques/cells/map/partition.h"

namespace sightline {

/// Fills in the map's portals, and each cell's box and outline. The borders' leaves have been replaced by cells, and
/// those within one cell removed.
void addPortals(const Partition& partition, const SceneScale& scale, CellMap& map);

/// A line for each pair of authored rooms that is joined by an opening with no authored portal in it.
std::vector<std::string> reportLeaks(const Scene& scene, const Partition& partition, const CellMap& map);

}  // namespace sightline
