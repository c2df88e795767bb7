// The baseline, the split screen, the Compare run with its result, and the bottleneck.
#include <fmt/format.h>

#include <algorithm>

#include "ui/panels/panels.h"
#include "ui/plot.h"

namespace sightline::ui {
namespace {

void baseline(Context& context) {
    Controls& controls = context.controls;
    const bool pinned = controls.baseline == controls.pipeline;
    actionButton(context, "Pin as the baseline", shareOfLine(controls.baseline && !pinned ? 2 : 1), command::Pin{},
                 "Keeps this pipeline's curve in the graph, and shows the speed-up against it.", pinned);
    if (controls.baseline && !pinned) {
        ImGui::SameLine();
        if (button("Unpin", freeWidth())) {
            controls.baseline.reset();
            controls.split = false;
        }
    }
    if (controls.baseline) paragraph("Baseline: " + formatPipeline(*controls.baseline));
    actionSwitch(context, "Split screen", controls.split, command::Split{},
                 "The baseline on the left and the present pipeline on the right, from one camera, timed apart.");
}

void pipelines(Context& context) {
    CompareChoices& choices = context.controls.compare;
    for (ListedPipeline& listed : choices.pipelines) {
        const std::string name = formatPipeline(listed.spec);
        toggle(name, listed.ticked);
        if (name.find(',') != std::string::npos) hint(name);
    }
    if (std::ranges::count(choices.pipelines, context.controls.pipeline, &ListedPipeline::spec) == 0) {
        toggle("The present pipeline", choices.present);
        if (button("Keep it in this list")) choices.pipelines.push_back({context.controls.pipeline});
    }
}

void compareRun(Context& context) {
    CompareChoices& choices = context.controls.compare;
    heading("Time them along the path");
    pipelines(context);
    toggle("Net gain of each technique that is on", choices.gains);
    hint("Times the present pipeline without each of its techniques in turn.");
    toggle("…and of every other technique", choices.otherTechniques);
    hint("Tries each in the present pipeline, against leaving its stage empty. This takes a while.");
    nameControl("Frames");
    ImGui::SliderInt("##frames", &choices.frames, 2, 600, "%d",
                     ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);

    const size_t runs = pipelinesOf(comparisonEntries(context.controls, context.snapshot.picture)).size();
    ImGui::BeginDisabled(runs == 0 || context.snapshot.session.comparing.has_value());
    actionButton(context, "Compare " + counted(runs, "pipeline"), freeWidth(), command::StartComparison{},
                 "Plays the path once for each, and ranks them.", true);
    ImGui::EndDisabled();
}

void bottleneck(const PictureSnapshot& picture) {
    if (!picture.bottleneck) return paragraph("The bottleneck is measured when the camera rests.", kFaint);
    const Bottleneck& found = *picture.bottleneck;
    if (!fold("Bottleneck", limitName(found.largest()))) return;
    for (const Limit limit : kLimits) {
        fact(limitName(limit), milliseconds(found.ms[static_cast<size_t>(limit)]),
             limit == found.largest() ? kAccent : kText);
    }
    paragraph(limitAdvice(found.largest()));
    paragraph("Found by drawing a frame again without culling, then into a tiny viewport, then only uploading it.",
              kFaint);
}

ImU32 curveColour(size_t place) {
    constexpr std::array<ImU32, 4> kFirst = {kGood, kAccent, kWarning, kBad};
    return place < kFirst.size() ? kFirst[place] : packed(distinctColour(static_cast<uint32_t>(place) * 2 + 1));
}

void ranking(const std::vector<RankedPipeline>& ranked) {
    float highest = 0;
    for (const RankedPipeline& entry : ranked) highest = std::max(highest, std::ranges::max(entry.frameMs));
    const Plot plot(px(130), highest);
    for (size_t i = ranked.size(); i-- > 0;) plot.curve(ranked[i].frameMs, ranked[i].frameMs.size(), curveColour(i));

    for (size_t i = 0; i < ranked.size(); ++i) {
        const RankedPipeline& entry = ranked[i];
        const ImVec2 place = ImGui::GetCursorScreenPos();
        const float width = freeWidth();
        textAt(place, std::to_string(i + 1), curveColour(i), Font::Bold);
        textAt(place + ImVec2(px(22), 0), (entry.exact ? "" : "(lossy) ") + entry.pipeline, curveColour(i),
               Font::Regular, width - px(150));
        textEndingAt(place + ImVec2(width - px(56), 0), milliseconds(entry.meanMs), kText);
        textEndingAt(place + ImVec2(width, 0), fmt::format("{:.1f}×", ranked.back().meanMs / entry.meanMs), kDim);
        ImGui::Dummy({width, px(15)});
        hint(entry.pipeline + ": the mean frame time, and the speed-up over the slowest.");
    }
}

void gains(const ComparisonResult& result) {
    heading("Net gain in a frame");
    paragraph("Of each technique, in " + result.base);
    const double loss = std::max(0.0, -result.gains.back().ms);
    const double range = std::max(1e-6, loss + std::max(0.0, result.gains.front().ms));
    for (const NetGain& gain : result.gains) {
        const ImVec2 place = ImGui::GetCursorScreenPos();
        const float width = freeWidth();
        const auto xOf = [&](double ms) {
            return place.x + px(130) + std::round((width - px(210)) * static_cast<float>((loss + ms) / range));
        };
        const ImU32 colour = gain.ms >= 0 ? kGood : kBad;
        ImGui::GetWindowDrawList()->AddRectFilled({xOf(std::min(0.0, gain.ms)), place.y + px(3)},
                                                  {xOf(std::max(0.0, gain.ms)) + 1, place.y + px(12)}, colour);
        textAt(place, gain.technique->name, kText, Font::Regular, px(128));
        textEndingAt(place + ImVec2(width, 0), (gain.ms >= 0 ? "+" : "−") + milliseconds(std::abs(gain.ms)), colour);
        ImGui::Dummy({width, px(15)});
        hint(gain.ms >= 0 ? "It saves this much, after its own cost." : "Here it costs more than it saves.");
    }
}

}  // namespace

void compareTab(Context& context) {
    baseline(context);
    ImGui::Separator();
    compareRun(context);
    ImGui::Separator();
    bottleneck(context.snapshot.picture);
}

void comparisonCard(Context& context, float left) {
    if (!context.snapshot.session.comparison) return;
    const ComparisonResult& result = *context.snapshot.session.comparison;
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowSizeConstraints({0, 0}, {FLT_MAX, std::max(px(60), screen.y - px(84))});
    beginCard("comparison", {left + px(kMargin), px(kMargin)}, {0, 0},
              {std::clamp(screen.x - left - px(2 * kMargin), px(260), px(470)), 0});
    label("Frame times along the path", kText, Font::Bold);
    if (!result.ranking.empty()) ranking(result.ranking);
    if (!result.gains.empty()) gains(result);
    ImGui::Spacing();
    if (button("Save as a page…")) context.controls.dialog = Dialog::SaveReport;
    ImGui::SameLine();
    if (button("Close")) context.send(command::CloseComparison{});
    ImGui::End();
}

}  // namespace sightline::ui
