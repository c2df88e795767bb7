// What lies over the picture: the map, legends, the picked thing, the halves of a split screen and screen-space lines.
#include <fmt/format.h>

#include "ui/panels/panels.h"
#include "views/debug/palette.h"

namespace sightline::ui {
namespace {

constexpr float kCardWidth = kMapSize + 28;

/// Begins the next card down the right edge; endCorner() moves `top` below it.
void beginCorner(const char* id, float top, ImGuiWindowFlags flags = ImGuiWindowFlags_NoInputs) {
    beginCard(id, {ImGui::GetIO().DisplaySize.x - px(kMargin), top}, {1, 0}, {px(kCardWidth), 0}, flags);
}

void endCorner(float& top) {
    top += ImGui::GetWindowHeight() + px(8);
    ImGui::End();
}

/// Swatches flow like words.
void legend(const std::vector<std::pair<std::string, u8vec4>>& entries) {
    const float end = ImGui::GetCursorScreenPos().x + freeWidth();
    for (size_t i = 0; i < entries.size(); ++i) {
        const float needed = px(26) + textWidth(entries[i].first, Font::Small);
        if (i > 0 && ImGui::GetItemRectMax().x + needed < end) ImGui::SameLine();
        swatch(packed(entries[i].second), entries[i].first);
    }
}

void stageLegend(const Counts& counts, bool withDrawn) {
    std::vector<std::pair<std::string, u8vec4>> entries;
    if (withDrawn) entries.emplace_back("Drawn", kDrawnColour);
    for (const Stage stage : kStages) {
        // What a simpler level stands in for has no ghost.
        if (stage == Stage::Lod && !withDrawn) continue;
        if (counts.trianglesCulled[stage] > 0) entries.emplace_back(stageTitle(stage), stageColour(stage));
    }
    legend(entries);
}

void frozenCard(const State& state) {
    label("Culling is frozen", kAccent, Font::Bold);
    paragraph(fmt::format("Fly away to see what it left. {} lets go, and {} {} the ghosts.", keyFor(Action::Freeze),
                          keyFor(Action::Ghosts), state.controls.ghosts ? "hides" : "shows"));
    if (state.controls.ghosts) stageLegend(state.readouts.main.meter.counts(), false);
}

void mapCard(const Readouts& readouts) {
    // A target's rows run from the bottom.
    ImGui::Image(reinterpret_cast<void*>(uintptr_t{readouts.map->colourTexture()}), {freeWidth(), freeWidth()}, {0, 1},
                 {1, 0});
    stageLegend(readouts.main.meter.counts(), true);
}

void viewCard(const State& state) {
    ViewMethod& method = *state.readouts.method;
    label(state.controls.view->name, kText, Font::Bold);
    paragraph(state.controls.view->help);
    legend(method.legend());
    for (ViewMethod::Switch& option : method.switches()) {
        toggle(option.name, option.on);
        hint(option.help);
    }
    figureFacts(method.counts());
    if (method.completion() < 1) {
        progressBar(method.completion(), freeWidth());
        label(fmt::format("{:.0f}% drawn; hold still for the rest", method.completion() * 100), kDim, Font::Small);
    }
}

void pickCard(State& state, const Pick& pick) {
    paragraph(pick.name.empty() ? "(no name)" : pick.name.substr(0, 200), kText, Font::Bold);
    swatch(packed(resultColour(pick.culledBy)),
           pick.culledBy ? fmt::format("Culled by: {}", stageTitle(*pick.culledBy)) : "Kept by every stage, and drawn");
    fact("Triangles", grouped(pick.objectTriangles));
    fact("In this cluster", grouped(pick.clusterTriangles));
    fact("At", fmt::format("{:.1f}, {:.1f}, {:.1f}", pick.position.x, pick.position.y, pick.position.z));
    if (button("Close")) ask(state, {Action::ClosePick});
}

void sideLabel(const char* title, const Side& side, const PipelineSpec& spec, uint64_t total) {
    const vec2 corner(side.area.corner);
    const vec2 size(side.area.size);
    beginCard(title, {corner.x + size.x / 2, size.y - px(68)}, {0.5f, 1},
              {std::clamp(size.x - px(16), px(60), px(320)), 0}, ImGuiWindowFlags_NoInputs);
    const double ms = side.meter.times().frameMs;
    const Counts& counts = side.meter.counts();
    label(fmt::format("{}: {} · {}", title, milliseconds(ms), perSecond(ms)), kText, Font::Bold);
    label(formatPipeline(spec), kDim, Font::Small);
    stackedBar(counts, total);
    fact("Triangles drawn", grouped(counts.trianglesDrawn));
    fact("Draws · queries · waits",
         fmt::format("{} · {} · {}", grouped(counts.draws), grouped(counts.queries), counts.waits));
    ImGui::End();
}

}  // namespace

void cornerCards(State& state) {
    const Readouts& readouts = state.readouts;
    float top = px(kMargin);
    if (state.controls.frozen) {
        beginCorner("frozen", top);
        frozenCard(state);
        endCorner(top);
    }
    if (readouts.map != nullptr) {
        beginCorner("map", top);
        mapCard(readouts);
        endCorner(top);
    }
    if (readouts.method != nullptr) {
        beginCorner("view", top, 0);
        viewCard(state);
        endCorner(top);
    }
    if (readouts.pick) {
        beginCorner("pick", top, 0);
        pickCard(state, *readouts.pick);
        endCorner(top);
    }
}

void splitLabels(const State& state) {
    const Controls& controls = state.controls;
    if (!controls.split || !controls.baseline || state.readouts.baseline.pipeline == nullptr) return;
    sideLabel("Baseline", state.readouts.baseline, *controls.baseline, sceneOf(state).triangleCount);
    sideLabel("Present", state.readouts.main, controls.pipeline, sceneOf(state).triangleCount);
}

void sketchLines(const State& state) {
    // The lines belong to the culling camera's screen, which is not the one that is shown while that is frozen.
    if (state.controls.frozen) return;
    const vec2 corner(state.readouts.main.area.corner);
    const vec2 size(state.readouts.main.area.size);
    const auto onScreen = [&](const vec2& pixel) { return ImVec2(corner.x + pixel.x, corner.y + size.y - pixel.y); };
    ImDrawList& canvas = *ImGui::GetBackgroundDrawList();
    canvas.PushClipRect(onScreen({0, size.y}), onScreen({size.x, 0}));
    for (const auto& [key, layer] : state.readouts.sketches) {
        for (const SketchLayer::ScreenLine& line : layer.screenLines) {
            canvas.AddLine(onScreen(line.from), onScreen(line.to), packed(line.colour), px(3) / 2);
        }
    }
    canvas.PopClipRect();
}

}  // namespace sightline::ui
