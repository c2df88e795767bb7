#pragma once

#include "generate/generate.h"

namespace sightline::generate {

/// One seeded district, repeated on a hexagonal lattice until it covers the area that the scale asks for.
Model makeCity(const GenerateOptions& options, Progress& progress);

}  // namespace sightline::generate
