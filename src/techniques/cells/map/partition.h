// Space split into convex leaves along the planes of the sheets (Teller and Séquin 1991), and what lies between them.
#pragma once

#include "techniques/cells/map/cell_map.h"
#include "techniques/cells/map/shared_planes.h"

namespace sightline {

/// A sheet covers part of a border only if the cosine between their normals is at least this.
inline constexpr double kLeastCoverAlignment = 0.9;

/// A convex piece of the border between two leaves that is covered the same all over.
struct Border {
    Polygon polygon;
    double area = 0;
    uint32_t node = 0;  ///< Whose plane it is in.
    uint32_t front = 0;
    uint32_t back = 0;
    uint8_t cover = 0;

    /// Neither a wall nor an authored portal.
    bool open() const { return (cover & ~kGlass) == 0; }
};

struct Partition {
    std::vector<BspNode> nodes;
    uint32_t leafCount = 1;  ///< Leaf 0 is all that lies outside the bounds.
    std::vector<Border> borders;
    Aabb bounds;
};

/// The borders are worked out from the polygons and not by sampling, so a gap of any width above the tolerance stays.
Partition partitionSpace(SheetSet set, const SceneScale& scale, Progress& progress);

}  // namespace sightline
