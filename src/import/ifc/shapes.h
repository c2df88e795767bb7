// The three readers of an IFC file's shapes. Each runs in another process, and throws BadModel, FileError or Cancelled.
#pragma once

#include <string>

#include "import/draft.h"
#include "import/ifc/products.h"

namespace sightline::ifc {

struct Shapes {
    Draft draft;                   ///< Metres with Z up. An instance's name ends in the GlobalId that rewrite() gave.
    std::vector<EntityId> flawed;  ///< The products of which the reader knows that it got something wrong.
};

/// The name of the job that the program sightline-ifc serves.
inline constexpr const char* kIfcPlusPlusJob = "IFC++";

// The paths of two programs; empty if they are not installed.
std::string findIfcPlusPlus();
std::string findIfcConvert();

Shapes readWithIfcPlusPlus(const std::string& file, Reading& reading);
Shapes readWithIfcConvert(const std::string& file, const StepFile& step, const Catalogue& catalogue, Reading& reading);
Shapes readWithAssimp(const std::string& file, const StepFile& step, const Catalogue& catalogue, Reading& reading);

}  // namespace sightline::ifc
