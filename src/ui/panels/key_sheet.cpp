// Every key, under the name that it has on the user's keyboard, with what it is set to now.
#include <fmt/format.h>

#include <algorithm>

#include "ui/panels/panels.h"

namespace sightline::ui {
namespace {

void row(std::string_view key, std::string_view help, std::string_view now = {}) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const float width = freeWidth();
    const float indent = std::max(px(62), keyCapAt(place, key) + px(8));
    textAt(place + ImVec2(indent, px(1)), help, kText, Font::Regular, width - indent - textWidth(now, Font::Small));
    textEndingAt(place + ImVec2(width, px(2)), now, now == "off" ? kFaint : kAccent, Font::Small);
    ImGui::Dummy({width, px(16)});
}

void group(const Context& context, KeyGroup which) {
    for (const Binding& key : bindings()) {
        if (key.group != which || key.help.empty()) continue;
        row(keyName(key.key, key.modifier), key.help, key.state ? key.state(context) : "");
    }
}

void movingKeys(const Context& context) {
    heading("Moving");
    row(keyName('W') + keyName('A') + keyName('S') + keyName('D'), "Move; arrows do too");
    row(keyName('E') + " " + keyName('Q'), "Up and down");
    row("Shift", "Faster");
    row("Space", "Jump, when walking");
    row(keyName('Z'), "Hold to walk through walls");
    row("Wheel", "Speed, or zoom", fmt::format("{:.3g} m/s", context.snapshot.session.speed));
    row("Drag", "Look around");
    row("Middle", "Drag to slide sideways");
    row("2 clicks", "Go there");
    group(context, KeyGroup::Moving);
}

}  // namespace

void keySheet(Context& context) {
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowSizeConstraints({0, 0}, {FLT_MAX, std::max(px(60), screen.y - px(2 * kMargin))});
    ImGui::PushStyleColor(ImGuiCol_WindowBg, ImGui::GetStyleColorVec4(ImGuiCol_PopupBg));
    ImGui::SetNextWindowFocus();
    const float width = std::clamp(screen.x - px(2 * kMargin), px(200), px(920));
    beginCard("keys", {screen.x / 2, screen.y / 2}, {0.5f, 0.5f}, {width, 0});
    ImGui::PopStyleColor();
    ImGui::PushStyleVar(ImGuiStyleVar_CellPadding, {px(12), px(2)});
    if (ImGui::BeginTable("columns", std::clamp(static_cast<int>(width / px(280)), 1, 3))) {
        ImGui::TableNextColumn();
        movingKeys(context);
        ImGui::TableNextColumn();
        heading("Pipeline");
        group(context, KeyGroup::Pipeline);
        row("Shift+1…", "A stage's next technique");
        heading("Seeing and comparing");
        row("Click", "What is this?");
        group(context, KeyGroup::Inspecting);
        ImGui::TableNextColumn();
        heading("Files and the window");
        group(context, KeyGroup::Window);
        ImGui::Spacing();
        if (button("Close", freeWidth(), true)) context.controls.keySheet = false;
        ImGui::EndTable();
    }
    ImGui::PopStyleVar();
    ImGui::End();
}

}  // namespace sightline::ui
