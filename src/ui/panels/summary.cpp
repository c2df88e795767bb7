// The top of the panel: the scene, the frame time and its graph, and what became of the triangles.
#include <fmt/format.h>

#include <algorithm>

#include "base/words.h"
#include "generate/generate.h"
#include "gl/driver.h"
#include "ui/panels/panels.h"
#include "ui/plot.h"
#include "views/debug/palette.h"

namespace sightline::ui {
namespace {

std::string titleOf(const std::vector<std::string>& names) {
    if (names.empty()) return "Choose a scene";
    return fileName(names.front()) + (names.size() > 1 ? fmt::format(" and {} more", names.size() - 1) : "");
}

std::vector<float> timesOf(const History& history) {
    std::vector<float> ms(history.size());
    for (size_t i = 0; i < ms.size(); ++i) ms[i] = history[i].ms;
    return ms;
}

/// The third highest: a stall or two, as when a shader is compiled, must not flatten the curve.
float usualPeak(std::vector<float> ms) {
    std::ranges::sort(ms, std::greater());
    return ms.empty() ? 0 : ms[ms.size() > 8 ? 2 : 0];
}

void frameTime(const Context& context) {
    const PictureSnapshot& picture = context.snapshot.picture;
    const double ms = picture.main.meter.times().frameMs;
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const float width = freeWidth();
    const std::string time = milliseconds(ms);
    textAt(place, time, kText, Font::Large);
    const bool resting = context.snapshot.window.resting;
    textAt(place + ImVec2(std::max(px(112), textWidth(time, Font::Large) + px(10)), px(12)),
           resting ? "at rest" : perSecond(ms), resting ? kAccent : kDim);
    if (const std::optional<double> ratio = picture.speedUp) {
        const auto [text, colour] = speedUp(*ratio);
        textEndingAt(place + ImVec2(width, 0), text, colour, Font::Bold);
        textEndingAt(place + ImVec2(width, px(16)), "than the baseline", kDim, Font::Small);
    }
    ImGui::Dummy({width, px(29)});
    hint("The time to cull and draw the scene on " + gl::driver().renderer +
         ". The overlay, the debug drawings and the wait for vsync are not in it. While nothing changes the window "
         "rests, unless Keep drawing is on in the Scene tab.");
}

void graph(const PictureSnapshot& picture) {
    const History& history = picture.main.meter.history();
    const std::vector<float> ms = timesOf(history);
    const std::vector<float> pinned = timesOf(picture.baseline.meter.history());
    const Plot plot(px(48), std::max(usualPeak(ms), usualPeak(pinned)));
    hint("Frame times, newest on the right. A mark shows where a switch changed; the grey curve is the baseline.");
    plot.curve(pinned, History::kCapacity, kDim);
    plot.curve(ms, History::kCapacity, kAccent, true);
    for (size_t i = 0; i < history.size(); ++i) {
        if (history[i].marked) plot.mark(history.size() - 1 - i, History::kCapacity);
    }
}

/// At the end of the present line.
void qualityMark(const QualitySnapshot& quality) {
    const std::string text = !quality.still ? std::string(Quality::kLevelNames[static_cast<size_t>(quality.moving)])
                             : *quality.still < 1 ? fmt::format("refining {:.0f}%", 100 * *quality.still)
                                                  : "best";
    textEndingAt(ImGui::GetCursorScreenPos() + ImVec2(freeWidth(), 0), text, kAccent, Font::Small);
}

void pictureError(const PictureSnapshot& picture) {
    const std::optional<PictureError>& error = picture.error;
    std::string text = picture.streaming ? "Lossy: not measured in a streamed scene" : "Lossy: measuring the error…";
    if (error) {
        text = fmt::format("Lossy: {} of the pixels differ", percent(error->wrongShare));
        if (error->psnr) text += fmt::format(", PSNR {:.1f} dB", *error->psnr);
    }
    label(text, kWarning, Font::Small);
    hint(
        "Against the full picture: the pixels that differ, and the error in colour, where 40 dB is hard to "
        "see and 25 dB is plain. It is measured when the camera comes to rest, and now and then on the way.");
}

void memoryUse(const StreamingStatus& status) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const ImVec2 size(freeWidth(), px(4));
    const auto bar = [&](uint64_t bytes, ImU32 colour) {
        const float share = std::min(1.0f, static_cast<float>(bytes) / static_cast<float>(status.budgetBytes));
        ImGui::GetWindowDrawList()->AddRectFilled(place, place + ImVec2(share * size.x, size.y), colour);
    };
    bar(status.budgetBytes, kControl);
    bar(status.residentBytes + status.pendingBytes, kWarning);
    bar(status.residentBytes, kAccent);
    ImGui::Dummy(size);
    const std::string state = status.complete ? "complete"
                              : status.pendingBytes > 0
                                  ? fmt::format("incomplete, {} to come", asBytes(status.pendingBytes))
                                  : "incomplete";
    textEndingAt(ImGui::GetCursorScreenPos() + ImVec2(size.x, 0), state, status.complete ? kAccent : kWarning,
                 Font::Small);
    label(fmt::format("{} of {} held", asBytes(status.residentBytes), asBytes(status.budgetBytes)), kDim, Font::Small);
    hint(
        "This scene is streamed: only what can be seen is loaded, within the budget that --memory sets. Until the "
        "picture is complete, coarser stand-ins fill in. The view \"memory\" shows where.");
}

}  // namespace

void sceneMenu(Context& context) {
    const std::string keys = "Keys " + keyFor(command::Toggle{{&Controls::keySheet}});
    const std::vector<std::string> openNames =
        context.snapshot.scene ? sceneOf(context).names : std::vector<std::string>();
    const float keysWidth = textWidth(keys) + px(20);
    const float guideWidth = textWidth("Guide") + px(20);
    if (dropDown("scenes", titleOf(openNames), freeWidth() - guideWidth - keysWidth - px(16), Font::Bold)) {
        for (const std::string& name : builtInScenes()) {
            const bool open = openNames == std::vector{name};
            if (listItem(name, open, "built in")) context.send(command::Open{{{name}}});
        }
        if (!context.snapshot.window.recent.empty()) ImGui::Separator();
        for (int i = 0; i < std::ssize(context.snapshot.window.recent); ++i) {
            const Scope scope(i);
            const std::vector<std::string>& names = context.snapshot.window.recent[i];
            if (listItem(titleOf(names), false, "recent")) context.send(command::Open{{names}});
            hint(names.front());
        }
        ImGui::Separator();
        if (listItem("Open…", false, keyFor(command::ShowDialog{{Dialog::OpenScene}})))
            context.send(command::ShowDialog{{Dialog::OpenScene}});
        hint("You can also drop files on the window.");
        ImGui::EndPopup();
    }
    ImGui::SameLine();
    actionButton(context, "Guide", guideWidth, command::GoToStop{{0}},
                 "A short tour of the techniques, measured on this machine.");
    ImGui::SameLine();
    if (button(keys, keysWidth)) context.send(command::Toggle{{&Controls::keySheet}});
}

void stackedBar(const Counts& counts, uint64_t total) {
    const ImVec2 place = ImGui::GetCursorScreenPos();
    const ImVec2 size(freeWidth(), px(10));
    ImGui::Dummy(size);
    const auto widthOf = [&](uint64_t triangles) {
        return size.x * static_cast<float>(triangles) / static_cast<float>(std::max<uint64_t>(total, 1));
    };
    const auto piece = [&](float from, float to, const u8vec4& colour) {
        ImGui::GetWindowDrawList()->AddRectFilled(place + ImVec2(std::round(from), 0),
                                                  place + ImVec2(std::round(to), size.y), packed(colour));
    };
    uint64_t culled = 0;
    for (const Stage stage : kStages) {
        piece(widthOf(culled), widthOf(culled + counts.trianglesCulled[stage]), stageColour(stage));
        culled += counts.trianglesCulled[stage];
    }
    // What is drawn is often under a pixel of the bar, and is what one looks for.
    if (counts.trianglesDrawn > 0) piece(std::min(widthOf(culled), size.x - px(3)), size.x, kDrawnColour);
}

void figureFacts(const std::vector<Figure>& figures) {
    for (const Figure& figure : figures) {
        const auto [name, value] = figureText(figure.name, figure.value);
        fact(name, value);
    }
}

void summary(Context& context) {
    frameTime(context);
    graph(context.snapshot.picture);

    const Counts& counts = context.snapshot.picture.main.meter.counts();
    const uint64_t total = sceneOf(context).triangles;
    stackedBar(counts, total);
    hint("The scene's triangles, in the colour of the stage that culled them. Green ones are drawn.");
    qualityMark(context.snapshot.picture.quality);
    label(fmt::format("{} of {} triangles drawn", grouped(counts.trianglesDrawn), grouped(total)), kDim, Font::Small);
    hint("On the right is the quality of this picture, which the Look tab sets. Refining is never in the times.");
    if (const std::optional<StreamingStatus>& streaming = context.snapshot.picture.streaming) memoryUse(*streaming);
    if (!shownPipeline(context.controls, context.snapshot.picture).exact()) pictureError(context.snapshot.picture);
}

}  // namespace sightline::ui
