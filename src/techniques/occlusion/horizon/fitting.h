#pragma once

#include <vector>

#include "techniques/shared/shells.h"

namespace sightline {

/// A convex vertical prism that lies wholly inside a shell and above its base. In plan coordinates.
struct Prism {
    std::vector<vec2> outline;  ///< Anticlockwise from above.
    float bottom = 0;
    float top = 0;
    bool behindFronts = false;  ///< A line from outside cannot reach it without meeting the front of a face.
};

/// A few large prisms, which may overlap. Each keeps `inset` from the shell and is at least `leastSize` tall and long.
std::vector<Prism> fitPrisms(const Shell& shell, int up, double inset, double leastSize);

}  // namespace sightline
