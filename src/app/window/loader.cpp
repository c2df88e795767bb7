#include "app/window/loader.h"

#include <algorithm>
#include <filesystem>

#include "platform/paths.h"
#include "ui/wording.h"

namespace sightline {
namespace {

Loader::Result load(SceneSource source, Progress& progress) {
    std::unique_ptr<LoadedScene> loaded = openScene(source, progress);
    const bool builtIn = std::ranges::count(builtInScenes(), source.names.front()) > 0;
    for (std::string& name : source.names) {
        std::error_code error;
        const std::filesystem::path whole = std::filesystem::absolute(platform::toPath(name), error);
        // Through a link, ".." is not the folder that the name suggests, so such a name is not tidied.
        const bool climbs = std::ranges::count(whole, "..") > 0;
        if (!builtIn && !error) name = platform::toText(climbs ? whole : whole.lexically_normal());
    }
    return {std::move(source), builtIn, std::move(loaded)};
}

}  // namespace

void Loader::start(const SceneSource& source) {
    cancel();
    Load& next = loads_.emplace_back();
    next.title = "Opening " + ui::fileName(source.names.front());
    next.result = std::async(std::launch::async, load, source, std::ref(next.progress));
}

void Loader::cancel() {
    if (!loads_.empty()) loads_.back().progress.cancel();
}

std::optional<ui::Task> Loader::task() const {
    if (loads_.empty() || loads_.back().progress.cancelled()) return std::nullopt;
    return ui::Task{loads_.back().title, loads_.back().progress.step(), loads_.back().progress.fraction()};
}

std::optional<Loader::Result> Loader::take() {
    const auto finished = [](const Load& work) {
        return work.result.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    };
    loads_.remove_if([&](const Load& work) { return work.progress.cancelled() && finished(work); });
    if (loads_.empty() || loads_.back().progress.cancelled() || !finished(loads_.back())) return std::nullopt;
    std::future<Result> result = std::move(loads_.back().result);
    loads_.pop_back();
    return result.get();
}

}  // namespace sightline
