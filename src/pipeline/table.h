#pragma once

#include "culling/technique_table.h"

namespace sightline {

/// Every technique and setting. The --cull parser, the config file, the overlay, `sightline techniques` and the tests
/// that cover every technique all come from it.
const Table& table();

}  // namespace sightline
