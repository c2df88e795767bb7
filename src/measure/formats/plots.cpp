#include "measure/formats/plots.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/words.h"

namespace sightline {
namespace {

constexpr double kWidth = 960;
constexpr double kHeight = 340;
constexpr double kLeft = 64;
constexpr double kRight = kWidth - 16;
constexpr double kTop = 30;
constexpr double kBottom = kHeight - 42;
constexpr double kLogarithmicAbove = 12;  // The ratio of the greatest value to the least.
constexpr size_t kMostDots = 30;

/// The least of 1, 2 or 5 times a power of ten that is not under the value, which is positive.
double roundUp(double value) {
    const double power = std::pow(10.0, std::floor(std::log10(value)));
    for (const double digit : {1.0, 2.0, 5.0}) {
        if (digit * power >= value) return digit * power;
    }
    return 10 * power;
}

struct Axis {
    std::vector<double> ticks;  ///< The first and the last are its ends.
    bool logarithmic = false;

    double heightOf(double value) const {
        const double share = logarithmic ? std::log(value / ticks.front()) / std::log(ticks.back() / ticks.front())
                                         : value / ticks.back();
        return std::lerp(kBottom, kTop, share);
    }
};

Axis axisFor(std::span<const Curve> curves) {
    double least = std::numeric_limits<double>::infinity();
    double greatest = 0;
    for (const Curve& curve : curves) {
        least = std::min(least, std::ranges::min(curve.values));
        greatest = std::max(greatest, std::ranges::max(curve.values));
    }
    if (greatest == 0) return {{0, 1}};

    Axis axis{{0}, least > 0 && greatest > kLogarithmicAbove * least};
    if (axis.logarithmic) axis.ticks = {roundUp(least / 2.5)};
    const double step = roundUp(greatest / 6);
    while (axis.ticks.back() < greatest) {
        axis.ticks.push_back(axis.logarithmic ? roundUp(axis.ticks.back() * 1.5) : axis.ticks.back() + step);
    }
    return axis;
}

double placeOf(size_t frame, size_t frames) {
    return std::lerp(kLeft, kRight, frames > 1 ? static_cast<double>(frame) / static_cast<double>(frames - 1) : 0.5);
}

std::string label(double x, double y, std::string_view anchor, std::string_view text) {
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor, escapeMarkup(text));
}

std::string gridOf(const Axis& axis, size_t frames, std::string_view unit) {
    std::string svg = label(kLeft, 14, "start", fmt::format("{}{}", unit, axis.logarithmic ? ", logarithmic" : ""));
    for (const double tick : axis.ticks) {
        const double y = axis.heightOf(tick);
        svg += fmt::format(R"(<path class="grid" d="M{} {:.1f}H{}"/>)", kLeft, y, kRight);
        svg += label(kLeft - 8, y + 4, "end", tick >= 1000 ? withCommas(tick) : fmt::format("{:g}", tick));
    }
    const auto step = static_cast<size_t>(roundUp(std::max(1.0, static_cast<double>(frames) / 12)));
    for (size_t frame = 0; frame < frames; frame += step) {
        svg += label(placeOf(frame, frames), kBottom + 18, "middle", std::to_string(frame));
    }
    return svg + label((kLeft + kRight) / 2, kHeight - 4, "middle", "frame");
}

std::string lineOf(const Curve& curve, const Axis& axis) {
    std::string points;
    std::string dots;
    for (size_t frame = 0; frame < curve.values.size(); ++frame) {
        const double x = placeOf(frame, curve.values.size());
        const double y = axis.heightOf(curve.values[frame]);
        points += fmt::format("{:.1f},{:.1f} ", x, y);
        if (curve.values.size() <= kMostDots) dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5"/>)", x, y);
    }
    return fmt::format(
        R"(<g class="curve" fill="{0}"><title>{1}</title><polyline stroke="{0}"{2} points="{3}"/>{4}</g>)",
        curve.colour, escapeMarkup(curve.name), curve.dashed ? R"( stroke-dasharray="6 4")" : "", points, dots);
}

}  // namespace

std::string escapeMarkup(std::string_view text) {
    std::string result;
    for (const char letter : printable(text)) {
        if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
            result += letter;
        } else {
            result += fmt::format("&#{};", int{letter});
        }
    }
    return result;
}

std::string plotCurves(std::span<const Curve> curves, std::string_view unit) {
    const Axis axis = axisFor(curves);
    std::string svg = fmt::format(R"(<svg class="plot" viewBox="0 0 {} {}" role="img" aria-label="{} by frame">)",
                                  kWidth, kHeight, escapeMarkup(unit));
    svg += gridOf(axis, curves.front().values.size(), unit);
    for (const Curve& curve : curves) svg += lineOf(curve, axis);
    return svg + "</svg>\n";
}

std::string plotBar(std::span<const Segment> segments, double whiskerFrom, double whiskerTo) {
    std::string svg = R"(<svg class="bar" viewBox="0 0 1000 20" preserveAspectRatio="none">)";
    double start = 0;
    for (const Segment& segment : segments) {
        if (segment.share <= 0) continue;
        svg += fmt::format(R"(<rect x="{:.2f}" width="{:.2f}" height="20" fill="{}"><title>{}</title></rect>)",
                           1000 * start, 1000 * segment.share, segment.colour, escapeMarkup(segment.tip));
        start += segment.share;
    }
    if (whiskerTo > whiskerFrom) {
        svg += fmt::format(R"(<path class="whisker" d="M{0:.2f} 5v10m0-5H{1:.2f}m0-5v10"/>)", 1000 * whiskerFrom,
                           1000 * whiskerTo);
    }
    return svg + "</svg>";
}

}  // namespace sightline
