#pragma once

#include <vector>

#include "scene/model.h"

namespace sightline::generate {

struct Waypoint {
    vec3 foot{0};      ///< On the floor; the eye is above it.
    float pitch = 0;   ///< Degrees above the level.
    float glance = 0;  ///< Degrees to the left of the way ahead.
};

/// Gives the model a tour at a steady pace through the waypoints, and its first key as the opening view.
/// A corner is rounded from `rounding` metres before it, which cuts a right angle by about a third of that.
void setTour(Model& model, const std::vector<Waypoint>& waypoints, float rounding, double seconds);

}  // namespace sightline::generate
