#include "ui/file_dialog.h"

#include <imgui.h>

#include <algorithm>
#include <filesystem>

#include "import/import.h"
#include "import/text.h"
#include "platform/desktop.h"
#include "platform/paths.h"
#include "ui/widgets.h"

namespace sightline::ui {
namespace {

namespace fs = std::filesystem;
using platform::homeFolder;
using platform::toPath;
using platform::toText;

struct DialogKind {
    std::string_view title;
    std::string_view verb;
    std::string_view extension;  ///< Empty for models.
    std::string_view suggestion;
    Command (*command)(std::vector<std::string> files) = nullptr;
};

Command withAllFiles(std::vector<std::string> files) {
    return command::Open{{std::move(files)}};
}

template <typename OneFileCommand>
Command withOneFile(std::vector<std::string> files) {
    return OneFileCommand{{std::move(files.front())}};
}

const DialogKind& describe(Dialog dialog) {
    static constexpr std::array<DialogKind, 4> kDialogKinds = {
        {{"Open a model", "Open", "", "", withAllFiles},
         {"Load a camera path", "Load", "path", "", withOneFile<command::LoadPath>},
         {"Save the camera path", "Save", "path", "camera.path", withOneFile<command::SavePath>},
         {"Save the comparison", "Save", "html", "comparison.html", withOneFile<command::SaveReport>}}};
    return kDialogKinds[static_cast<size_t>(dialog) - 1];
}

std::string joined(const std::string& folder, const std::string& name) {
    return toText(toPath(folder) / toPath(name));
}

std::string parentOf(const std::string& path) {
    return toText(toPath(path).parent_path());
}

}  // namespace

void FileDialog::begin(const Context& context) {
    kind_ = context.controls.dialog;
    std::error_code ignored;
    std::string folder = folder_.empty() ? toText(fs::current_path(ignored)) : folder_;
    if (kind_ == Dialog::OpenScene && folder_.empty() && !context.snapshot.window.recent.empty()) {
        folder = parentOf(context.snapshot.window.recent.front().front());
    }
    enter(folder);
    typed_ = describe(kind_).suggestion;
    replacing_.clear();
    refocus_ = true;
}

void FileDialog::enter(const std::string& folder) {
    const std::string_view only = describe(kind_).extension;
    const std::vector<std::string> wanted = only.empty() ? modelExtensions() : std::vector{std::string(only)};
    folder_ = toText((toPath(folder) / "").lexically_normal().parent_path());
    entries_.clear();
    anchor_ = 0;
    std::error_code error;
    for (fs::directory_iterator item(toPath(folder_), error); !error && item != fs::directory_iterator();
         item.increment(error)) {
        std::error_code ignored;
        const Entry entry{toText(item->path().filename()), item->is_directory(ignored)};
        const std::string extension = lowerAscii(entry.name.substr(entry.name.rfind('.') + 1));
        const bool fits = !entry.name.starts_with('.') && (entry.folder || std::ranges::count(wanted, extension) > 0);
        if (fits || allFiles_) entries_.push_back(entry);
    }
    std::ranges::sort(entries_, {},
                      [](const Entry& entry) { return std::pair(!entry.folder, lowerAscii(entry.name)); });
    problem_ = error ? folder_ + ": " + error.message() : "";
}

void FileDialog::select(size_t index) {
    const ImGuiIO& io = ImGui::GetIO();
    const bool several = kind_ == Dialog::OpenScene;
    if (several && io.KeyCtrl) {
        entries_[index].selected = !entries_[index].selected;
    } else {
        if (!several || !io.KeyShift) anchor_ = index;
        for (size_t i = 0; i < entries_.size(); ++i) {
            entries_[i].selected =
                !entries_[i].folder && i >= std::min(anchor_, index) && i <= std::max(anchor_, index);
        }
    }
    typed_ = saving() ? entries_[index].name : "";
}

/// Returns whether a file was double-clicked.
bool FileDialog::listing(float height) {
    bool chosen = false;
    std::string next;
    ImGui::PushStyleColor(ImGuiCol_ChildBg, kWell);
    ImGui::PushStyleColor(ImGuiCol_Border, 0);  // Only a child with a border has padding.
    ImGui::BeginChild("files", {0, height}, true);
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(entries_.size()));
    while (clipper.Step()) {
        for (int i = clipper.DisplayStart; i < clipper.DisplayEnd; ++i) {
            const Entry& entry = entries_[i];
            const bool clicked = listItem(entry.name, entry.selected, entry.folder ? "folder" : "");
            if (clicked && entry.folder) next = joined(folder_, entry.name);
            if (clicked && !entry.folder) select(i);
            chosen = chosen || (entry.selected && ImGui::IsItemHovered() && ImGui::IsMouseDoubleClicked(0));
        }
    }
    if (entries_.empty()) label("Nothing of this kind is here.", kFaint);
    if (!next.empty()) ImGui::SetScrollY(0);
    ImGui::EndChild();
    ImGui::PopStyleColor(2);
    if (!next.empty()) enter(next);
    return chosen;
}

/// The chosen files; none if the dialog has to stay open.
std::vector<std::string> FileDialog::accept() {
    std::vector<std::string> files;
    refocus_ = true;
    if (typed_.empty()) {
        for (const Entry& entry : entries_) {
            if (entry.selected) files.push_back(joined(folder_, entry.name));
        }
        if (files.empty() && kind_ == Dialog::OpenScene) files.push_back(folder_);
        return files;
    }
    std::error_code ignored;
    const std::string file = joined(folder_, typed_.starts_with("~/") ? homeFolder() + typed_.substr(1) : typed_);
    if (fs::is_directory(toPath(file), ignored)) {
        enter(file);
        typed_ = describe(kind_).suggestion;
    } else if (saving() && fs::exists(toPath(file), ignored) && file != replacing_) {
        replacing_ = file;
        problem_ = "That file exists. Save again to replace it.";
    } else if (!saving() && !fs::exists(toPath(file), ignored)) {
        problem_ = "There is no file " + file;
    } else {
        files.push_back(file);
    }
    return files;
}

void FileDialog::layOut(Context& context) {
    Dialog& wanted = context.controls.dialog;
    if (wanted != Dialog::None && wanted != kind_) {
        begin(context);
        ImGui::OpenPopup("file dialog");
    }
    if (kind_ == Dialog::None) return;
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos({screen.x / 2, screen.y / 2}, ImGuiCond_Always, {0.5f, 0.5f});
    ImGui::SetNextWindowSize({std::clamp(screen.x - px(24), px(200), px(560)), 0});
    if (!ImGui::BeginPopupModal("file dialog", nullptr, ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove))
        return;

    const DialogKind& kind = describe(kind_);
    label(kind.title, kText, Font::Bold);
    if (button("Up")) enter(parentOf(folder_));
    ImGui::SameLine();
    if (button("Home")) enter(homeFolder());
    ImGui::SameLine();
    ImGui::SetCursorPosY(ImGui::GetCursorPosY() + px(5));
    paragraph(folder_);
    bool chosen = listing(std::clamp(screen.y - px(250), px(50), px(320)));
    if (kind_ == Dialog::OpenScene)
        paragraph("Ctrl+click or Shift+click opens several files as one scene. With none chosen, the folder opens.",
                  kFaint);
    if (toggle("Show all files", allFiles_)) enter(std::string(folder_));

    if (std::exchange(refocus_, false)) ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(freeWidth() - px(176));
    chosen |= textField("A name, or a whole path", typed_);
    ImGui::SameLine();
    if (button("Cancel", px(80))) wanted = Dialog::None;
    ImGui::SameLine();
    chosen |= button(kind.verb, px(80), true);
    paragraph(problem_, kWarning);

    if (std::vector<std::string> files = chosen ? accept() : std::vector<std::string>(); !files.empty()) {
        context.send(kind.command(std::move(files)));
        wanted = Dialog::None;
    }
    if (wanted == Dialog::None) {
        kind_ = Dialog::None;
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
}

}  // namespace sightline::ui
