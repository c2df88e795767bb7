#pragma once

#include "generate/generate.h"

namespace sightline::generate {

/// Four floors of furnished rooms in two wings, joined by an atrium with the stairs.
Model makeOffices(const GenerateOptions& options, Progress& progress);

}  // namespace sightline::generate
