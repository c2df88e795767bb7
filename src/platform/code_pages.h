#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sightline::platform {

/// Code pages go by Windows's numbers.
inline constexpr int kMacRoman = 10000;

/// The bytes as UTF-8; nothing if they are not valid in that code page, or the system lacks it.
std::optional<std::string> fromCodePage(std::string_view bytes, int codePage);

}  // namespace sightline::platform
