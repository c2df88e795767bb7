#include "ui/wording.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "platform/paths.h"

namespace sightline::ui {

std::string grouped(uint64_t count) {
    return withCommas(static_cast<double>(count));
}

std::string brief(uint64_t count) {
    const auto value = static_cast<double>(count);
    if (count < 10'000) return grouped(count);
    if (count < 999'500) return fmt::format("{:.{}f} k", value / 1e3, count < 99'950 ? 1 : 0);
    return fmt::format("{:.{}f} M", value / 1e6, count < 9'995'000 ? 2 : 1);
}

std::string milliseconds(double ms) {
    return fmt::format("{:.{}f} ms", ms, std::abs(ms) < 1 ? 2 : std::abs(ms) < 100 ? 1 : 0);
}

std::string perSecond(double ms) {
    return ms > 0 ? fmt::format("{:.{}f} fps", 1000 / ms, ms > 100 ? 1 : 0) : "";
}

std::string percent(double share) {
    if (share <= 0) return "0%";
    if (share >= 1) return "100%";
    if (share < 0.0001) return "<0.01%";
    return share < 0.01 ? fmt::format("{:.2f}%", share * 100) : fmt::format("{:.1f}%", std::min(share * 100, 99.9));
}

std::pair<std::string, std::string> figureText(std::string name, double value) {
    const auto takeUnit = [&](std::string_view unit) {
        const bool there = name.ends_with(unit);
        if (there) name.resize(name.size() - unit.size());
        return there;
    };
    const bool whole = value == std::floor(value) || std::abs(value) >= 1000;
    std::string text = whole ? withCommas(value) : fmt::format("{:.2f}", value);
    if (takeUnit("_ms")) {
        text = milliseconds(value);
    } else if (takeUnit("_percent")) {
        text = percent(value / 100);
    } else if (takeUnit("_metres")) {
        text += " m";
    }
    std::ranges::replace(name, '_', ' ');
    if (!name.empty()) name[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(name[0])));
    return {name, text};
}

std::string fileName(std::string_view path) {
    return std::string(path.substr(platform::fileNameStart(path)));
}

std::string_view stageTitle(Stage stage) {
    constexpr std::array<std::string_view, kStages.size()> kTitles = {
        "Frustum", "Cells", "Detail", "Back faces", "Level of detail", "Occlusion", "Depth prepass"};
    return kTitles[static_cast<size_t>(stage)];
}

}  // namespace sightline::ui
