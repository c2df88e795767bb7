#include "ui/plot.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "ui/widgets.h"

namespace sightline::ui {

float roundedUp(float value) {
    const float power = std::pow(10.0f, std::floor(std::log10(std::max(value, 1.0f))));
    for (const float step : {1.0f, 2.0f, 3.0f, 5.0f}) {
        if (step * power >= value) return step * power;
    }
    return 10 * power;
}

Plot::Plot(float height, float highestMs)
    : corner_(ImGui::GetCursorScreenPos()), size_(freeWidth(), height), topMs_(roundedUp(highestMs * 1.1f)) {
    ImGui::Dummy(size_);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled(corner_, corner_ + size_, kWell, px(5));
    canvas.AddLine(corner_ + ImVec2(0, std::floor(height / 2)), corner_ + ImVec2(size_.x, std::floor(height / 2)),
                   kWell);
    textAt(corner_ + ImVec2(px(5), px(2)), fmt::format("{:.0f} ms", topMs_), kFaint, Font::Small);
}

float Plot::xOf(size_t fromEnd, size_t slots) const {
    return corner_.x + size_.x * (1 - static_cast<float>(fromEnd) / static_cast<float>(std::max<size_t>(slots, 2) - 1));
}

void Plot::curve(std::span<const float> ms, size_t slots, ImU32 colour, bool filled) const {
    std::vector<ImVec2> points;
    points.reserve(ms.size());
    const float floor = corner_.y + size_.y - 1;
    for (size_t i = 0; i < ms.size(); ++i) {
        points.emplace_back(xOf(ms.size() - 1 - i, slots), floor - (size_.y - 2) * std::min(1.0f, ms[i] / topMs_));
    }
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    // Smoothed edges would show as seams between the strips.
    const ImDrawListFlags flags = std::exchange(canvas.Flags, canvas.Flags & ~ImDrawListFlags_AntiAliasedFill);
    for (size_t i = 1; filled && i < points.size(); ++i) {
        canvas.AddQuadFilled(points[i - 1], points[i], {points[i].x, floor}, {points[i - 1].x, floor},
                             faded(colour, 44));
    }
    canvas.Flags = flags;
    for (size_t i = 1; i < points.size(); ++i) canvas.AddLine(points[i - 1], points[i], colour, px(3) / 2);
    if (points.size() == 1) canvas.AddCircleFilled(points.front(), px(2), colour);
}

void Plot::mark(size_t fromEnd, size_t slots) const {
    const float x = std::floor(xOf(fromEnd, slots));
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddLine({x, corner_.y}, {x, corner_.y + size_.y}, faded(kText, 70));
    canvas.AddTriangleFilled({x - px(3), corner_.y}, {x + px(4), corner_.y}, {x + 0.5f, corner_.y + px(5)}, kText);
}

}  // namespace sightline::ui
