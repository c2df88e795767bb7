// CityJSON 1.0 to 2.0 (OGC 20-072r5), and its text sequences of one feature a line.
#pragma once

#include <string>

#include "import/draft.h"

namespace sightline::city {

/// Each city object becomes an object, at its finest level of detail. Throws BadModel, FileError or Cancelled.
Draft readJson(std::string bytes, const std::string& file, Reading& reading);

}  // namespace sightline::city
