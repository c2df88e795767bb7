#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sightline {

/// The sentence that follows an unknown name: ` Did you mean "x"?` for the closest known name, or nothing if none is
/// close.
std::string didYouMean(std::string_view typed, const std::vector<std::string>& known);

}  // namespace sightline
