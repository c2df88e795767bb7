#pragma once

#include "generate/generate.h"

namespace sightline::generate {

/// A Gothic cathedral whose nave runs east along x, with chapels to the north, a cloister to the south, and a crypt.
Model makeCathedral(const GenerateOptions& options, Progress& progress);

}  // namespace sightline::generate
