// Houses. Each is a plain closed core under a closed roof; windows, shops and mouldings stand proud of the core.
#pragma once

#include "generate/kit/mesh_builder.h"
#include "generate/kit/random.h"

namespace sightline::generate {

inline constexpr float kBayWidth = 3.1f;
inline constexpr float kHouseDepth = 11;

/// From the axis of a corner house to its walls. A row that starts where this circle touches the street stays within
/// the block at a corner of any angle, since the row is no deeper than the circle is wide.
inline constexpr float kCornerRadius = 5.8f;

enum class HouseStyle : uint8_t { Mansard, Shuttered, Gabled };

/// The front is centred on the origin and faces +z.
ModelMesh makeHouse(HouseStyle style, int bays, Random& random);

/// A twelve-sided house around the origin, which joins two rows. It faces +z.
ModelMesh makeCornerHouse(HouseStyle style, bool domed, Random& random);

}  // namespace sightline::generate
