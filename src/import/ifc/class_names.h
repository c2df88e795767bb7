#pragma once

#include <string>
#include <string_view>

namespace sightline::ifc {

/// IfcWallStandardCase from IFCWALLSTANDARDCASE.
std::string classNameOf(std::string_view capitals);

}  // namespace sightline::ifc
