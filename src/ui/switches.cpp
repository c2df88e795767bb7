#include "ui/switches.h"

#include <algorithm>

namespace sightline::ui {
namespace {

void toggleStage(State& state, Stage stage) {
    Controls& controls = state.controls;
    const std::vector<const TechniqueRow*> rows = techniquesOf(stage);
    if (rows.empty()) return;
    controls.pipeline = shownPipeline(state);
    if (const TechniqueRow* running = controls.pipeline.inStage(stage)) {
        controls.lastUsed[stage] = running;
        for (const TechniqueRow* row : rows) controls.pipeline.remove(*row);
    } else {
        controls.pipeline.add(controls.lastUsed[stage] != nullptr ? *controls.lastUsed[stage] : *rows.front());
    }
}

void nextTechnique(State& state, Stage stage) {
    const std::vector<const TechniqueRow*> rows = techniquesOf(stage);
    if (rows.empty()) return;
    PipelineSpec spec = shownPipeline(state);
    const auto running = std::ranges::find(rows, spec.inStage(stage));
    for (const TechniqueRow* row : rows) spec.remove(*row);
    spec.add(rows.end() - running > 1 ? *running[1] : *rows.front());
    state.controls.pipeline = spec;
}

void stepView(Controls& controls, ptrdiff_t step) {
    const std::vector<ViewRow>& rows = viewRows();
    controls.view = &rows[(controls.view - rows.data() + step + std::ssize(rows)) % std::ssize(rows)];
}

void togglePin(Controls& controls) {
    controls.split = false;
    controls.baseline = controls.baseline == controls.pipeline ? std::nullopt : std::optional(controls.pipeline);
}

void toggleSplit(Controls& controls) {
    controls.split = !controls.split;
    if (controls.split && !controls.baseline) controls.baseline = parsePipeline("frustum");
    if (controls.split) controls.frozen = false;
}

void toggleFrozen(Controls& controls) {
    controls.frozen = !controls.frozen;
    if (controls.frozen) controls.split = false;
}

template <typename Enum>
void cycle(Enum& value, Enum last) {
    value = value == last ? Enum() : static_cast<Enum>(static_cast<int>(value) + 1);
}

void flip(bool& on) {
    on = !on;
}

}  // namespace

PipelineSpec shownPipeline(const State& state) {
    const Pipeline* running = state.readouts.main.pipeline;
    PipelineSpec spec = state.controls.pipeline;
    if (spec.automatic && running != nullptr && state.readouts.main.automatic)
        spec.techniques = running->chosen().techniques;
    spec.automatic = false;
    return spec;
}

std::vector<const TechniqueRow*> techniquesOf(Stage stage) {
    std::vector<const TechniqueRow*> rows;
    for (const TechniqueRow& row : table().techniques) {
        if (row.stage == stage) rows.push_back(&row);
    }
    return rows;
}

void toggleTechnique(State& state, const TechniqueRow& row) {
    PipelineSpec spec = shownPipeline(state);
    if (spec.has(row)) {
        spec.remove(row);
    } else {
        spec.add(row);
    }
    state.controls.pipeline = spec;
    state.controls.lastUsed[row.stage] = &row;
}

void pinBesideAuto(Controls& controls, const TechniqueRow& row) {
    PipelineSpec spec = parsePipeline("auto");
    spec.add(row);
    for (const SettingRow& setting : table().settings) {
        if (setting.techniques.empty() || std::ranges::count(setting.techniques, row.name) > 0) {
            spec.settings.set(setting.name, controls.pipeline.settings.number(setting.name));
        }
    }
    controls.pipeline = spec;
}

void ask(State& state, Request request) {
    Controls& controls = state.controls;
    // clang-format off
    switch (request.action) {
        case Action::ToggleStage: toggleStage(state, kStages.at(request.index)); break;
        case Action::NextTechnique: nextTechnique(state, kStages.at(request.index)); break;
        case Action::UsePreset: controls.pipeline = parsePipeline(kPresetNames.at(request.index)); break;
        case Action::Freeze: toggleFrozen(controls); break;
        case Action::Ghosts: flip(controls.ghosts); break;
        case Action::Map: flip(controls.map); break;
        case Action::NextView: stepView(controls, 1); break;
        case Action::PreviousView: stepView(controls, -1); break;
        case Action::Pin: togglePin(controls); break;
        case Action::Split: toggleSplit(controls); break;
        case Action::NextMovement: cycle(controls.movement, Movement::Walk); break;
        case Action::NextTab: cycle(controls.tab, Tab::Scene); break;
        case Action::Overlay: flip(controls.overlay); break;
        case Action::KeySheet: flip(controls.keySheet); break;
        case Action::FullScreen: flip(controls.fullScreen); break;
        case Action::Vsync: flip(controls.vsync); break;
        case Action::ShowOpenDialog: controls.dialog = Dialog::OpenScene; break;
        default: state.requests.push_back(std::move(request));
    }
    // clang-format on
}

ContestEntries contestEntries(const State& state) {
    const CompareChoices& choices = state.controls.compare;
    ContestEntries entries{.base = shownPipeline(state)};
    for (const Entrant& entrant : choices.entrants) {
        if (entrant.ticked) entries.pipelines.push_back(entrant.spec);
    }
    if (choices.present) entries.pipelines.push_back(state.controls.pipeline);
    for (const TechniqueRow& row : table().techniques) {
        if (entries.base.has(row) ? choices.gains : choices.otherTechniques) entries.techniques.push_back(&row);
    }
    return entries;
}

}  // namespace sightline::ui
