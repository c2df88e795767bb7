// CityGML 1, 2 (OGC 12-019) and 3 (OGC 21-006r2).
#pragma once

#include <string>

#include "import/draft.h"

namespace sightline::city {

/// Each feature becomes an object, with its walls, roofs and openings, at its finest level of detail. Throws BadModel,
/// FileError or Cancelled.
Draft readGml(std::string bytes, const std::string& file, Reading& reading);

}  // namespace sightline::city
