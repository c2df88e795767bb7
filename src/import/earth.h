// The WGS 84 ellipsoid. Earth-centred coordinates are metres, with Z through the north pole and X through Greenwich.
#pragma once

#include <optional>

#include "scene/model.h"

namespace sightline {

/// Angles are in radians.
dvec3 earthCentred(double longitude, double latitude, double height);

/// Whether an earth-centred point lies between the deepest mines and the highest peaks.
bool isOnEarth(const dvec3& point);

/// East, north and up at an earth-centred point, as columns.
dmat3 eastNorthUp(const dvec3& point);

/// Turns earth-centred coordinates into local east, north and up. All files of a scene share the first one's origin.
class LocalFrame {
public:
    /// The first call puts the origin on the ellipsoid, under `near`.
    const dmat4& fromEarth(const dvec3& near);

private:
    std::optional<dmat4> fromEarth_;
};

/// Straight up, in the model's coordinates, if those are earth-centred with Y or Z through the pole.
std::optional<dvec3> zenithOf(const Model& model);

}  // namespace sightline
