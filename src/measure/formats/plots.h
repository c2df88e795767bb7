// Plots as inline SVG. Their text and grid take their colours from the page's style sheet.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sightline {

/// Any bytes, as text that is safe inside an element or a quoted attribute.
std::string escapeMarkup(std::string_view text);

struct Curve {
    std::string name;
    std::string colour;          ///< As CSS writes it.
    std::vector<double> values;  ///< One a frame.
    bool dashed = false;
};

/// The axis is logarithmic where a linear one would press the lower curves together.
std::string plotCurves(std::span<const Curve> curves, std::string_view unit);

struct Segment {
    std::string tip;
    std::string colour;
    double share = 0;  ///< Of the bar's whole width.
};

/// One horizontal bar. A whisker is drawn between two shares of its width, if they differ.
std::string plotBar(std::span<const Segment> segments, double whiskerFrom = 0, double whiskerTo = 0);

}  // namespace sightline
