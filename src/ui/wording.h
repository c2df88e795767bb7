// Numbers and names as the overlay writes them.
#pragma once

#include <string>
#include <string_view>

#include "base/words.h"
#include "culling/frame.h"

namespace sightline::ui {

std::string grouped(uint64_t count);  ///< 1,234,567
std::string brief(uint64_t count);    ///< 1.23 M
std::string milliseconds(double ms);  ///< 12.3 ms
std::string perSecond(double ms);     ///< 81 fps

/// Never rounds to 0% or 100% what is not quite that.
std::string percent(double share);

/// A figure's name in words, and its value with the unit that the name ends in: "build", "1.5 ms" for build_ms.
std::pair<std::string, std::string> figureText(std::string name, double value);

/// What follows the last slash.
std::string fileName(std::string_view path);

std::string_view stageTitle(Stage stage);

}  // namespace sightline::ui
