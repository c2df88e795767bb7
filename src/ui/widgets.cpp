#include "ui/widgets.h"

#include <fmt/format.h>

#include <algorithm>

#include "ui/imgui_versions.h"
#include "ui/wording.h"

namespace sightline::ui {
namespace {

constexpr std::string_view kEllipsis = "…";

ImDrawList& canvas() {
    return *ImGui::GetWindowDrawList();
}

/// Follows ImGui::BeginDisabled().
ImU32 styled(ImU32 colour) {
    return ImGui::GetColorU32(colour);
}

std::string shortened(std::string_view text, Font face, float room) {
    const char* rest = nullptr;
    ImFont& glyphs = *font(face);
    glyphs.CalcTextSizeA(sizeOf(glyphs), std::max(1.0f, room - textWidth(kEllipsis, face)), 0, text.data(),
                         text.data() + text.size(), &rest);
    return std::string(text.data(), rest).append(kEllipsis);
}

void fillLastItem(ImU32 colour) {
    canvas().AddRectFilled(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(), styled(colour), px(5));
}

bool invisibleButton(std::string_view id, const ImVec2& size) {
    const Scope scope(id);
    return ImGui::InvisibleButton("area", {std::max(size.x, 1.0f), size.y});
}

void centreInLastItem(std::string_view text, ImU32 colour) {
    const ImVec2 size = ImGui::GetItemRectSize();
    const ImVec2 inset(std::max(px(3), (size.x - textWidth(text)) / 2), (size.y - ImGui::GetFontSize()) / 2);
    textAt(ImGui::GetItemRectMin() + inset, text, colour, Font::Regular, size.x - px(4));
}

}  // namespace

Scope::Scope(std::string_view name) {
    ImGui::PushID(static_cast<int>(std::hash<std::string_view>()(name)));
}

void beginCard(const char* id, const ImVec2& place, const ImVec2& pivot, const ImVec2& size, ImGuiWindowFlags flags) {
    ImGui::SetNextWindowPos(place, ImGuiCond_Always, pivot);
    ImGui::SetNextWindowSize(size);
    ImGui::Begin(id, nullptr,
                 flags | ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
                     ImGuiWindowFlags_NoNav);
}

float freeWidth() {
    return std::max(1.0f, ImGui::GetContentRegionAvail().x);
}

float textWidth(std::string_view text, Font face) {
    if (text.empty()) return 0;
    ImFont& glyphs = *font(face);
    return std::ceil(glyphs.CalcTextSizeA(sizeOf(glyphs), FLT_MAX, 0, text.data(), text.data() + text.size()).x);
}

void textAt(const ImVec2& place, std::string_view text, ImU32 colour, Font face, float room) {
    if (text.empty()) return;
    std::string shown = printable(text);
    if (textWidth(shown, face) > room) shown = shortened(shown, face, room);
    canvas().AddText(font(face), sizeOf(*font(face)), place, styled(colour), shown.c_str());
}

void textEndingAt(const ImVec2& place, std::string_view text, ImU32 colour, Font face) {
    textAt({place.x - textWidth(text, face), place.y}, text, colour, face);
}

void label(std::string_view text, ImU32 colour, Font face) {
    const float room = freeWidth();
    textAt(ImGui::GetCursorScreenPos(), text, colour, face, room);
    ImGui::Dummy({std::min(room, textWidth(text, face)), sizeOf(*font(face))});
}

void paragraph(std::string_view text, ImU32 colour, Font face) {
    if (text.empty()) return;
    pushFont(font(face), sizeOf(*font(face)));
    ImGui::PushStyleColor(ImGuiCol_Text, colour);
    ImGui::PushTextWrapPos(0);
    ImGui::TextUnformatted(printable(text).c_str());
    ImGui::PopTextWrapPos();
    ImGui::PopStyleColor();
    ImGui::PopFont();
}

void heading(std::string_view text) {
    ImGui::Dummy({0, px(2)});
    label(text, kText, Font::Bold);
}

ColouredText speedUp(double ratio) {
    constexpr double kLeast = 1.05;  // A smaller one would be written as 1.0.
    if (ratio >= kLeast) return {fmt::format("{:.1f}× faster", ratio), kGood};
    if (ratio * kLeast <= 1) return {fmt::format("{:.1f}× slower", 1 / ratio), kBad};
    return {"no faster"};
}

void fact(std::string_view name, std::string_view value, ImU32 colour) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const float width = freeWidth();
    const float valueWidth = std::min(textWidth(value, Font::Small), width * 0.7f);
    textAt(place, name, kDim, Font::Small, width - valueWidth - px(6));
    textAt(place + ImVec2(width - valueWidth, 0), value, colour, Font::Small, valueWidth);
    ImGui::Dummy({width, px(12)});
}

void hint(std::string_view text) {
    if (text.empty() || !ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) || ImGui::IsAnyMouseDown()) return;
    ImGui::PushStyleVar(ImGuiStyleVar_Alpha, 1);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(10), px(8)});
    ImGui::SetNextWindowSize({std::min(px(300), textWidth(text, Font::Small) + px(24)), 0});
    ImGui::BeginTooltip();
    paragraph(text, kText);
    ImGui::EndTooltip();
    ImGui::PopStyleVar(2);
}

void swatch(ImU32 colour, std::string_view text) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    canvas().AddRectFilled(place + ImVec2(0, px(2)), place + ImVec2(px(10), px(12)), colour, px(2));
    textAt(place + ImVec2(px(15), 0), text, kDim, Font::Small);
    ImGui::Dummy({px(17) + textWidth(text, Font::Small), px(13)});
}

void progressBar(double fraction, float width) {
    ImGui::Dummy({width, px(5)});
    fillLastItem(kControl);
    const ImVec2 done(width * static_cast<float>(std::clamp(fraction, 0.0, 1.0)), px(5));
    if (done.x >= 1) canvas().AddRectFilled(ImGui::GetItemRectMin(), ImGui::GetItemRectMin() + done, kAccent, px(5));
}

float keyCapWidth(std::string_view name) {
    return name.empty() ? 0 : std::max(px(18), textWidth(name, Font::Small) + px(10));
}

float keyCapAt(const ImVec2& place, std::string_view name) {
    const float width = keyCapWidth(name);
    if (name.empty()) return 0;
    canvas().AddRect(place, place + ImVec2(width, px(18)), styled(kHover), px(4));
    textAt(place + ImVec2((width - textWidth(name, Font::Small)) / 2, px(2)), name, kDim, Font::Small);
    return width;
}

void switchAt(const ImVec2& place, bool on, ImU32 colour) {
    canvas().AddRectFilled(place, place + ImVec2(px(30), px(16)), styled(on ? colour : kHover), px(8));
    canvas().AddCircleFilled(place + ImVec2(px(on ? 22 : 8), px(16) / 2), px(6), styled(on ? IM_COL32_WHITE : kDim));
}

void chevronAt(const ImVec2& centre, bool open, ImU32 colour) {
    const float reach = px(4);
    const auto point = [&](float along, float across) {
        return centre + (open ? ImVec2(across * reach, along * reach) : ImVec2(along * reach, across * reach));
    };
    const std::array<ImVec2, 3> points = {point(-0.5f, -1), point(0.5f, 0), point(-0.5f, 1)};
    canvas().AddPolyline(points.data(), points.size(), styled(colour), 0, px(3) / 2);
}

bool textField(const char* hint, std::string& text) {
    const ImGuiInputTextCallback resize = [](ImGuiInputTextCallbackData* edit) {
        std::string& edited = *static_cast<std::string*>(edit->UserData);
        edited.resize(edit->BufTextLen);
        edit->Buf = edited.data();
        return 0;
    };
    return ImGui::InputTextWithHint("##text", hint, text.data(), text.capacity() + 1,
                                    ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_CallbackResize, resize,
                                    &text);
}

bool hotArea(std::string_view id, const ImVec2& size) {
    const bool clicked = invisibleButton(id, size);
    if (ImGui::IsItemHovered()) fillLastItem(kWell);
    return clicked;
}

bool switchRow(std::string_view text, bool on, std::string_view key, ImU32 colour) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const float width = freeWidth();
    const bool clicked = hotArea(text, {width, px(20)});
    switchAt(place + ImVec2(0, px(2)), on, colour);
    textAt(place + ImVec2(px(39), px(2)), text, on ? kText : kDim, Font::Regular, width - px(42) - keyCapWidth(key));
    keyCapAt(place + ImVec2(width - keyCapWidth(key), px(1)), key);
    return clicked;
}

bool toggle(std::string_view text, bool& on, std::string_view key) {
    const bool clicked = switchRow(text, on, key);
    on = on != clicked;
    return clicked;
}

bool button(std::string_view text, float width, bool primary) {
    const bool clicked = invisibleButton(text, {width > 0 ? width : textWidth(text) + px(20), px(25)});
    fillLastItem(primary ? kAccentFill : kControl);
    if (ImGui::IsItemHovered()) fillLastItem(kControl);
    centreInLastItem(text, kText);
    return clicked;
}

bool listItem(std::string_view text, bool selected, std::string_view remark) {
    const Scope scope(text);
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const float width = freeWidth();
    const bool clicked = ImGui::Selectable("##item", selected, 0, {0, px(17)});
    const float remarkWidth = std::min(textWidth(remark, Font::Small), width / 2);
    textAt(place + ImVec2(px(2), px(1)), text, kText, Font::Regular, width - remarkWidth - px(8));
    textAt(place + ImVec2(width - remarkWidth, px(2)), remark, selected ? kText : kDim, Font::Small, remarkWidth);
    return clicked;
}

float shareOfLine(int count) {
    const auto parts = static_cast<float>(count);
    return std::floor((freeWidth() - ImGui::GetStyle().ItemSpacing.x * (parts - 1)) / parts);
}

int segments(std::span<const std::string_view> names, int selected, std::span<const std::string_view> hints) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const ImVec2 size(std::floor(freeWidth() / static_cast<float>(names.size())), px(24));
    canvas().AddRectFilled(place, place + ImVec2(size.x * static_cast<float>(names.size()), size.y), kWell, px(5));
    int clicked = -1;
    for (int i = 0; i < std::ssize(names); ++i) {
        if (i > 0) ImGui::SameLine(0, 0);
        if (hotArea(names[i], size)) clicked = i;
        if (i == selected) fillLastItem(kAccentFill);
        centreInLastItem(names[i], i == selected ? kText : kDim);
        if (!hints.empty()) hint(hints[i]);
    }
    return clicked;
}

bool dropDown(const char* id, std::string_view text, float width, Font face) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    if (invisibleButton(id, {width, px(24)})) ImGui::OpenPopup(id);
    fillLastItem(ImGui::IsItemHovered() ? kHover : kControl);
    textAt(place + ImVec2(px(9), px(4)), text, kText, face, width - px(32));
    chevronAt(place + ImVec2(width - px(13), px(12)), true, kDim);
    if (!ImGui::IsPopupOpen(id)) return false;

    // The menu opens towards the side that has more room.
    const float below = ImGui::GetIO().DisplaySize.y - place.y - px(36);
    const bool down = below > place.y || below > px(330);
    const float menuWidth = std::max(width, px(200));
    ImGui::SetNextWindowPos(place + ImVec2(0, px(down ? 27 : -3)), ImGuiCond_Always, {0, down ? 0.0f : 1.0f});
    ImGui::SetNextWindowSizeConstraints({menuWidth, 0}, {menuWidth, std::max(px(40), down ? below : place.y - px(9))});
    return ImGui::BeginPopup(id, ImGuiWindowFlags_NoMove);
}

void nameControl(std::string_view name, std::string_view help, ImU32 colour) {
    const float width = std::floor(freeWidth() * 0.42f);
    textAt(ImGui::GetCursorScreenPos() + ImVec2(0, px(4)), name, colour, Font::Regular, width);
    ImGui::Dummy({width, px(23)});
    hint(help);
    ImGui::SameLine();
    ImGui::SetNextItemWidth(freeWidth());
}

bool foldState(const char* id, bool clicked) {
    ImGuiStorage& storage = *ImGui::GetStateStorage();
    const bool open = storage.GetBool(ImGui::GetID(id)) != clicked;
    if (clicked) storage.SetBool(ImGui::GetID(id), open);
    return open;
}

bool fold(std::string_view text, std::string_view remark) {
    const Scope scope(text);
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const float width = freeWidth();
    const bool open = foldState("open", hotArea("fold", {width, px(21)}));
    textAt(place + ImVec2(0, px(3)), text, kText);
    textEndingAt(place + ImVec2(width - px(20), px(4)), remark, kDim, Font::Small);
    chevronAt(place + ImVec2(width - px(7), px(11)), open, kFaint);
    return open;
}

}  // namespace sightline::ui
