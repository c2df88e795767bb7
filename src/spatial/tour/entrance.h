#pragma once

#include "spatial/world.h"

namespace sightline {

/// A level view at eye height from which to begin a walk: just inside an outer door if the model names its doors, else
/// in a street or on the lowest floor, and else on the ground before it.
Camera walkInView(const Hierarchy& hierarchy);

}  // namespace sightline
