// The file, moving about in it, paths, and the window itself.
#include <fmt/format.h>
#include <imgui.h>

#include "gl/driver.h"
#include "ui/panels/panels.h"

namespace sightline::ui {
namespace {

constexpr std::array<std::pair<std::string_view, double>, 6> kUnits = {{{"millimetres", 0.001},
                                                                        {"centimetres", 0.01},
                                                                        {"metres", 1},
                                                                        {"kilometres", 1000},
                                                                        {"inches", 0.0254},
                                                                        {"feet", 0.3048}}};

void unitMenu(State& state, double metresPerUnit) {
    std::string shown = fmt::format("{:g} m", metresPerUnit);
    for (const auto& [name, metres] : kUnits) {
        if (std::abs(metres / metresPerUnit - 1) < 1e-6) shown = name;
    }
    nameControl("Unit", "What one unit of the file is. It sets your speed and your height when walking.");
    if (!dropDown("units", shown, freeWidth())) return;
    for (const auto& [name, metres] : kUnits) {
        if (listItem(name, name == shown)) ask(state, {.action = Action::SetUnit, .value = metres});
    }
    ImGui::EndPopup();
}

void file(State& state) {
    const Scene& scene = sceneOf(state);
    const float half = shareOfLine(2);
    actionButton(state, "Open…", half, Action::ShowOpenDialog, "Or drop one or more files on the window.");
    ImGui::SameLine();
    actionButton(state, "Reload", half, Action::Reload, "Reads the files again, and keeps your place.");
    label(fmt::format("{} · {}", counted(scene.objects.size(), "object"), counted(scene.clusterCount, "cluster")), kDim,
          Font::Small);
    if (!state.readouts.builtIn) {
        constexpr std::array<std::string_view, 2> kAxes = {"Y", "Z"};
        nameControl("Up axis", "If the model lies on its side. Key: " + keyFor(Action::FlipUp));
        const int axis = segments(kAxes, static_cast<int>(scene.up));
        if (axis >= 0 && axis != static_cast<int>(scene.up)) ask(state, {Action::FlipUp});
        unitMenu(state, scene.metresPerUnit);
    }
    if (!scene.warnings.empty() && fold("Warnings", std::to_string(scene.warnings.size()))) {
        for (const std::string& warning : scene.warnings) paragraph(warning, kWarning);
    }
}

void moving(State& state) {
    Controls& controls = state.controls;
    constexpr std::array<std::string_view, 3> kHelp = {
        "Go anywhere. The wheel sets the speed.",
        "Turn around what is in the middle of the view. The wheel goes nearer.", "With gravity, walls and stairs."};
    const int mode = segments(kMovementNames, static_cast<int>(controls.movement), kHelp);
    if (mode >= 0) controls.movement = static_cast<Movement>(mode);
    nameControl("Field of view");
    constexpr double kNarrowest = 10;
    constexpr double kWidest = 140;
    double fov = controls.fovDegrees.value_or(state.readouts.fovDegrees);
    if (ImGui::SliderScalar("##fov", ImGuiDataType_Double, &fov, &kNarrowest, &kWidest, "%.0f°",
                            ImGuiSliderFlags_AlwaysClamp) &&
        std::isfinite(fov)) {
        controls.fovDegrees = fov;
    }

    const std::vector<Camera>& cameras = sceneOf(state).cameras;
    nameControl("The file's cameras");
    if (!dropDown("cameras", counted(cameras.size(), "camera"), freeWidth())) return;
    for (int i = 0; i < std::ssize(cameras); ++i) {
        if (listItem(i == 0 ? "Opening view" : fmt::format("Camera {}", i), false,
                     cameras[i].orthographicHeight > 0 ? "orthographic" : "")) {
            ask(state, {Action::GoToCamera, i});
        }
    }
    ImGui::EndPopup();
}

void bookmarks(State& state) {
    const std::vector<Bookmark>& marks = state.readouts.bookmarks;
    for (int i = 0; i < std::ssize(marks); ++i) {
        const Scope scope(i);
        if (button(marks[i].name, freeWidth() - px(36))) ask(state, {Action::GoToBookmark, i});
        ImGui::SameLine();
        if (button("×", freeWidth())) ask(state, {Action::RemoveBookmark, i});
        hint("Forget this bookmark.");
    }
    std::string& name = state.controls.bookmarkName;
    ImGui::SetNextItemWidth(freeWidth() - px(104));
    const bool entered = textField("Name this view", name);
    ImGui::SameLine();
    if (button("Bookmark", freeWidth()) || entered) {
        ask(state, {.action = Action::AddBookmark, .names = {std::exchange(name, {})}});
    }
    hint(fmt::format("{} makes one too, and {} goes to the next.", keyFor(Action::AddBookmark),
                     keyFor(Action::NextBookmark)));
}

void paths(State& state) {
    const PathState& path = state.readouts.path;
    const float quarter = shareOfLine(4);
    actionButton(state, path.recording ? "Stop" : "Record", quarter, Action::Record, "Makes a path of your movements.",
                 path.recording);
    ImGui::SameLine();
    if (button("Load…", quarter)) state.controls.dialog = Dialog::LoadPath;
    ImGui::SameLine();
    ImGui::BeginDisabled(!path.present || path.recording);
    if (button("Save…", quarter)) state.controls.dialog = Dialog::SavePath;
    ImGui::EndDisabled();
    ImGui::SameLine();
    ImGui::BeginDisabled(path.isTour);
    actionButton(state, "Tour", quarter, Action::UseTour, "Back to the scene's own tour.");
    ImGui::EndDisabled();
}

void window(State& state) {
    const float half = shareOfLine(2);
    actionButton(state, "Screenshot", half, Action::Screenshot, "Saves the window as a PNG in the current folder.");
    ImGui::SameLine();
    actionButton(state, "Copy command", half, Action::CopyCommand, "The command line that opens this very view.");
    actionSwitch(state, "Full screen", state.controls.fullScreen, Action::FullScreen, {});
    actionSwitch(state, "Vsync", state.controls.vsync, Action::Vsync,
                 "The times that are shown never include its wait.");
    fact("The window shows", perSecond(state.readouts.windowMs));
    hint("With the overlay, the debug drawings and vsync.");
    paragraph("Drawn by " + gl::driver().renderer);
}

}  // namespace

void sceneTab(State& state) {
    file(state);
    heading("Moving");
    moving(state);
    bookmarks(state);
    heading("Path");
    paths(state);
    heading("Window");
    window(state);
}

}  // namespace sightline::ui
