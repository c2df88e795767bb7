#include <fmt/format.h>

#include "ui/guide_stops.h"
#include "ui/panels/panels.h"
#include "ui/wording.h"

namespace sightline::ui {

void guideCard(Context& context, const GuideSnapshot& guide, float left) {
    const GuideStop& stop = guideStops()[guide.stop];
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    beginCard("guide", {(left + display.x) / 2, display.y - px(kMargin)}, {0.5f, 1},
              {std::clamp(display.x - left - px(2 * kMargin), px(200), px(520)), 0});
    textEndingAt(ImGui::GetCursorScreenPos() + ImVec2(freeWidth(), px(1)),
                 fmt::format("{} of {}", guide.stop + 1, guideStops().size()), kDim, Font::Small);
    label(stop.title, kAccent, Font::Bold);
    paragraph(stop.text, kText, Font::Regular);
    if (switchRow(stop.technique, guide.on)) context.send(command::FlipStop{});
    for (const size_t on : {0, 1}) {
        const std::optional<GuideSnapshot::Reading>& reading = guide.readings[on];
        fact(on == 1 ? "With it" : "Without it",
             reading ? fmt::format("{} triangles · {}", grouped(reading->triangles), milliseconds(reading->ms))
             : guide.on == (on == 1) ? "measuring…"
                                     : "flip the switch to measure",
             guide.on == (on == 1) ? kText : kDim);
    }
    const auto& [without, with] = guide.readings;
    const auto [text, colour] = without && with && with->ms > 0 ? speedUp(without->ms / with->ms) : ColouredText();
    fact("On this machine", text, colour);

    const float third = shareOfLine(3);
    if (button("Leave", third)) context.send(command::GoToStop{{-1}});
    ImGui::SameLine();
    ImGui::BeginDisabled(guide.stop == 0);
    if (button("Back", third)) context.send(command::GoToStop{{guide.stop - 1}});
    ImGui::EndDisabled();
    ImGui::SameLine();
    if (button(guide.stop + 1 < std::ssize(guideStops()) ? "Next" : "Finish", third, true))
        context.send(command::GoToStop{{guide.stop + 1}});
    ImGui::End();
}

}  // namespace sightline::ui
