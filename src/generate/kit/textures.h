// Small textures that repeat without a seam.
#pragma once

#include "generate/kit/random.h"
#include "scene/model.h"

namespace sightline::generate {

/// Nearly white, eight courses high.
Image makeAshlar(Random& random);

/// Pale and dark marble on the diagonal, three tiles across.
Image makeMarbleFloor(Random& random);

/// Two lights side by side, each two medallions high.
Image makeStainedGlass(Random& random);

/// Sixteen oak boards that run along u.
Image makeFloorboards(Random& random);

}  // namespace sightline::generate
