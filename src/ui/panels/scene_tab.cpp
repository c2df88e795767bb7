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

void unitMenu(Context& context, double metresPerUnit) {
    std::string shown = fmt::format("{:g} m", metresPerUnit);
    for (const auto& [name, metres] : kUnits) {
        if (std::abs(metres / metresPerUnit - 1) < 1e-6) shown = name;
    }
    nameControl("Unit", "What one unit of the file is. It sets your speed and your height when walking.");
    if (!dropDown("units", shown, freeWidth())) return;
    for (const auto& [name, metres] : kUnits) {
        if (listItem(name, name == shown)) context.send(command::SetUnit{{metres}});
    }
    ImGui::EndPopup();
}

void file(Context& context) {
    const SceneSnapshot& scene = sceneOf(context);
    const float half = shareOfLine(2);
    actionButton(context, "Open…", half, command::ShowDialog{{Dialog::OpenScene}},
                 "Or drop one or more files on the window.");
    ImGui::SameLine();
    actionButton(context, "Reload", half, command::Reload{}, "Reads the files again, and keeps your place.");
    label(fmt::format("{} · {}", counted(scene.objects, "object"), counted(scene.clusters, "cluster")), kDim,
          Font::Small);
    if (!scene.builtIn) {
        constexpr std::array<std::string_view, 2> kAxes = {"Y", "Z"};
        nameControl("Up axis", "If the model lies on its side. Key: " + keyFor(command::FlipUp{}));
        const int axis = segments(kAxes, static_cast<int>(scene.up));
        if (axis >= 0 && axis != static_cast<int>(scene.up)) context.send(command::FlipUp{});
        unitMenu(context, scene.metresPerUnit);
    }
    if (!scene.warnings.empty() && fold("Warnings", std::to_string(scene.warnings.size()))) {
        for (const std::string& warning : scene.warnings) paragraph(warning, kWarning);
    }
}

void moving(Context& context) {
    Controls& controls = context.controls;
    constexpr std::array<std::string_view, 3> kHelp = {
        "Go anywhere. The wheel sets the speed.",
        "Turn around what is in the middle of the view. The wheel goes nearer.", "With gravity, walls and stairs."};
    const int mode = segments(kMovementNames, static_cast<int>(controls.moving()), kHelp);
    if (mode >= 0) controls.setMovement(static_cast<Movement>(mode));
    nameControl("Field of view");
    constexpr double kNarrowest = 10;
    constexpr double kWidest = 140;
    double fov = controls.fovDegrees.value_or(context.snapshot.session.fovDegrees);
    if (ImGui::SliderScalar("##fov", ImGuiDataType_Double, &fov, &kNarrowest, &kWidest, "%.0f°",
                            ImGuiSliderFlags_AlwaysClamp) &&
        std::isfinite(fov)) {
        controls.fovDegrees = fov;
    }

    const std::vector<Camera>& cameras = sceneOf(context).cameras;
    nameControl("The file's cameras");
    if (!dropDown("cameras", counted(cameras.size(), "camera"), freeWidth())) return;
    for (int i = 0; i < std::ssize(cameras); ++i) {
        if (listItem(i == 0 ? "Opening view" : fmt::format("Camera {}", i), false,
                     cameras[i].orthographicHeight > 0 ? "orthographic" : "")) {
            context.send(command::GoToCamera{{i}});
        }
    }
    ImGui::EndPopup();
}

void bookmarks(Context& context, std::string& name) {
    const std::vector<Bookmark>& marks = context.snapshot.window.bookmarks;
    for (int i = 0; i < std::ssize(marks); ++i) {
        const Scope scope(i);
        if (button(marks[i].name, freeWidth() - px(36))) context.send(command::GoToBookmark{{i}});
        ImGui::SameLine();
        if (button("×", freeWidth())) context.send(command::RemoveBookmark{{i}});
        hint("Forget this bookmark.");
    }
    ImGui::SetNextItemWidth(freeWidth() - px(104));
    const bool entered = textField("Name this view", name);
    ImGui::SameLine();
    if (button("Bookmark", freeWidth()) || entered) {
        context.send(command::AddBookmark{{std::exchange(name, {})}});
    }
    hint(fmt::format("{} makes one too, and {} goes to the next.", keyFor(command::AddBookmark{}),
                     keyFor(command::NextBookmark{})));
}

void paths(Context& context) {
    const PathState& path = context.snapshot.session.path;
    const float quarter = shareOfLine(4);
    actionButton(context, path.recording ? "Stop" : "Record", quarter, command::Record{},
                 "Makes a path of your movements.", path.recording);
    ImGui::SameLine();
    if (button("Load…", quarter)) context.controls.dialog = Dialog::LoadPath;
    ImGui::SameLine();
    ImGui::BeginDisabled(!path.present || path.recording);
    if (button("Save…", quarter)) context.controls.dialog = Dialog::SavePath;
    ImGui::EndDisabled();
    ImGui::SameLine();
    ImGui::BeginDisabled(path.isTour);
    actionButton(context, "Tour", quarter, command::UseTour{}, "Back to the scene's own tour.");
    ImGui::EndDisabled();
}

void window(Context& context) {
    const float half = shareOfLine(2);
    actionButton(context, "Screenshot", half, command::Screenshot{},
                 "Saves the window as a PNG in the current folder.");
    ImGui::SameLine();
    actionButton(context, "Copy command", half, command::CopyCommandLine{},
                 "The command line that opens this very view.");
    actionSwitch(context, "Full screen", context.controls.fullScreen, command::Toggle{{&Controls::fullScreen}}, {});
    actionSwitch(context, "Vsync", context.controls.vsync, command::Toggle{{&Controls::vsync}},
                 "The times that are shown never include its wait.");
    actionSwitch(context, "Keep drawing", context.controls.keepDrawing, command::Toggle{{&Controls::keepDrawing}},
                 "Without this, the window rests a few seconds after the last change.");
    paragraph("Drawn by " + gl::driver().renderer);
}

}  // namespace

void sceneTab(Context& context, std::string& bookmarkName) {
    file(context);
    heading("Moving");
    moving(context);
    bookmarks(context, bookmarkName);
    heading("Path");
    paths(context);
    heading("Window");
    window(context);
}

}  // namespace sightline::ui
