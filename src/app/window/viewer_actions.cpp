// What the viewer does for each request.
#include <fmt/chrono.h>
#include <fmt/format.h>

#include <filesystem>

#include "app/console.h"
#include "app/window/command_text.h"
#include "app/window/viewer.h"
#include "base/files.h"
#include "import/image_file.h"
#include "import/path_file.h"
#include "import/text.h"
#include "measure/formats/formats.h"
#include "platform/desktop.h"
#include "platform/paths.h"
#include "ui/wording.h"

namespace sightline {

using ui::Action;

void Viewer::carryOut(const ui::Request& request) {
    ui::Readouts& readouts = state_.readouts;
    switch (request.action) {
        case Action::Open:
            if (request.names.empty()) break;
            if (session_ && request.names.size() == 1 && lowerAscii(request.names.front()).ends_with(".path")) {
                actOnCamera({.action = Action::LoadPath, .names = request.names});
            } else {
                // An up axis or a unit that was given was meant for the scene that it was given with.
                open({request.names, {.cache = options_.scene.import.cache}, options_.scene.generate}, Arrival::Fresh);
            }
            break;
        case Action::Dismiss:
            if (request.index < std::ssize(readouts.notices))
                readouts.notices.erase(readouts.notices.begin() + request.index);
            break;
        case Action::CancelLoading:
            loader_.cancel();
            break;
        case Action::Screenshot:
            screenshotWanted_ = true;
            break;
        case Action::Cancel:
            cancel();
            break;
        case Action::Quit:
            quitting_ = true;
            break;
        default:
            if (session_) actOnScene(request);
    }
}

void Viewer::actOnScene(const ui::Request& request) {
    SceneSource source = session_->source();
    switch (request.action) {
        case Action::Reload:
            open(source, Arrival::InPlace);
            break;
        case Action::FlipUp:
            if (state_.readouts.builtIn) return notify("The built-in scenes always have Y up.");
            source.import.up = session_->scene().up == UpAxis::Y ? UpAxis::Z : UpAxis::Y;
            open(source, Arrival::Fresh);
            break;
        case Action::SetUnit:
            source.import.metresPerUnit = request.value;
            open(source, Arrival::InPlace);
            break;
        case Action::Compare:
            session_->startContest();
            break;
        case Action::CancelContest:
            session_->cancelContest();
            break;
        case Action::CloseContest:
            state_.readouts.contest.reset();
            break;
        case Action::ClosePick:
            state_.readouts.pick.reset();
            break;
        case Action::SaveReport:
            if (session_->contestReport() == nullptr) break;
            writeFile(request.names.front(), reportAsHtml(*session_->contestReport()));
            notify("Saved " + request.names.front());
            break;
        case Action::CopyCommand: {
            const std::string command =
                commandFor(source, session_->scene(), session_->camera(), state_, window_->scale());
            window_->setClipboard(command);
            tell("this view is: " + printable(command));
            notify("Copied the command line of this view.");
            break;
        }
        default:
            actOnCamera(request);
    }
}

void Viewer::actOnCamera(const ui::Request& request) {
    PathPlayer& player = session_->player();
    const std::vector<Camera>& cameras = session_->scene().cameras;
    const std::vector<std::string>& scene = session_->source().names;
    std::vector<ui::Bookmark>& bookmarks = state_.readouts.bookmarks;
    switch (request.action) {
        case Action::Play:
            player.togglePlaying();
            break;
        case Action::Seek:
            player.seek(request.value);
            break;
        case Action::Record:
            player.toggleRecording(session_->camera());
            break;
        case Action::UseTour:
            session_->useTour();
            break;
        case Action::LoadPath:
            player.use(readPath(request.names.front()), ui::fileName(request.names.front()), false);
            player.seek(0);
            break;
        case Action::SavePath:
            writeFile(request.names.front(), formatPath(player.path()));
            notify("Saved " + request.names.front());
            break;
        case Action::GoToCamera:
        case Action::NextCamera:
            cameraIndex_ = (request.action == Action::NextCamera ? cameraIndex_ + 1 : request.index) %
                           static_cast<int>(cameras.size());
            session_->goTo(cameras[cameraIndex_]);
            break;
        case Action::GoToBookmark:
        case Action::NextBookmark:
            if (bookmarks.empty()) return notify("This scene has no bookmarks yet.");
            bookmarkIndex_ = (request.action == Action::NextBookmark ? bookmarkIndex_ + 1 : request.index) %
                             static_cast<int>(bookmarks.size());
            session_->goTo(bookmarks[bookmarkIndex_].camera);
            break;
        case Action::AddBookmark: {
            const bool named = !request.names.empty() && !request.names.front().empty();
            const std::string name = named ? request.names.front() : fmt::format("View {}", bookmarks.size() + 1);
            preferences_.addBookmark(scene, {name, session_->camera()});
            bookmarks = preferences_.bookmarks(scene);
            notify("Bookmarked as " + name);
            break;
        }
        case Action::RemoveBookmark:
            if (request.index < std::ssize(bookmarks)) preferences_.removeBookmark(scene, bookmarks[request.index]);
            bookmarks = preferences_.bookmarks(scene);
            break;
        default:
            break;
    }
}

/// One thing at a time, the most pressing first.
void Viewer::cancel() {
    ui::Controls& controls = state_.controls;
    ui::Readouts& readouts = state_.readouts;
    if (controls.keySheet) {
        controls.keySheet = false;
    } else if (loader_.task()) {
        loader_.cancel();
    } else if (readouts.comparing) {
        session_->cancelContest();
    } else if (readouts.path.playing) {
        session_->player().pause();
    } else if (readouts.pick || readouts.contest || !readouts.notices.empty()) {
        readouts.pick.reset();
        readouts.contest.reset();
        readouts.notices.clear();
    } else {
        controls.fullScreen = false;
    }
}

void Viewer::saveScreenshot(const ivec2& size) {
    // The window's own pixels are undefined where something covers it.
    gl::Target target;
    target.resize(size);
    compose(target.framebuffer(), size);

    std::error_code ignored;
    const std::string stem = platform::toText(std::filesystem::current_path(ignored) /
                                              fmt::format("sightline-{:%Y%m%d-%H%M%S}", platform::localTimeNow()));
    std::string file = stem + ".png";
    for (int copy = 2; std::filesystem::exists(file, ignored); ++copy) file = fmt::format("{}-{}.png", stem, copy);
    writeFile(file, encodePng(target.readImage()));
    notify("Saved " + file);
}

}  // namespace sightline
