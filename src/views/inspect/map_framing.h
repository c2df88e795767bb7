// Where the map's camera goes.
#pragma once

#include "culling/view.h"
#include "spatial/world.h"

namespace sightline {

/// The way ahead is up. The camera leans a little, since from straight above the walls that were drawn have no width.
struct MapFraming {
    MapFraming(const Hierarchy& hierarchy, const View& culling, double zoom);

    Camera camera;
    dvec3 heading;  ///< Level.
    double span;    ///< From the bottom of the map to its top, in the world.
    float ceiling;  ///< The height at which to cut; infinite in the open.
};

}  // namespace sightline
