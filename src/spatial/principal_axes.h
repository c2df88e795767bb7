#pragma once

#include <span>

#include "geometry/math.h"

namespace sightline {

/// The eigenvectors of the points' covariance as orthonormal columns, from the widest spread to the narrowest.
dmat3 principalAxes(std::span<const vec3> points);

}  // namespace sightline
