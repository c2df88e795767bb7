// Leaves are merged into cells. Any merging is conservative; it only decides which openings are worth a test.
#pragma once

#include "techniques/cells/map/partition.h"
#include "techniques/cells/map/rooms.h"

namespace sightline {

struct MergedLeaves {
    std::vector<uint32_t> cellOfLeaf;
    std::vector<Cell> cells;  ///< With `room` and `solid` set. The first is the outside.
};

/// Without rooms, leaves merge across openings that are wide for their size, so that portals end up in doors and
/// windows. With rooms, all merge except across an authored portal, or where two rooms, or one and the outside, meet.
MergedLeaves mergeLeaves(const Partition& partition, const std::vector<RoomHull>& rooms, const SceneScale& scale,
                         Progress& progress);

}  // namespace sightline
