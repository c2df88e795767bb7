// Opens a scene on another thread, while the window goes on with the one that it has.
#pragma once

#include <future>
#include <list>

#include "app/options.h"
#include "ui/snapshot.h"

namespace sightline {

class Loader {
public:
    struct Result {
        SceneSource source;  ///< With its files' absolute names.
        bool builtIn = false;
        std::unique_ptr<LoadedScene> loaded;
    };

    Loader() = default;
    Loader(const Loader&) = delete;
    Loader& operator=(const Loader&) = delete;
    ~Loader() { cancel(); }

    /// Cancels the one before.
    void start(const SceneSource& source);

    /// It does not wait for the work to stop.
    void cancel();

    std::optional<ui::Task> task() const;

    /// The scene, once it is there. Throws what the loading threw.
    std::optional<Result> take();

private:
    struct Load {
        std::string title;
        Progress progress;
        std::future<Result> result;  ///< Last, since destroying it waits for the work.
    };

    std::list<Load> loads_;  ///< All but the last have been cancelled.
};

}  // namespace sightline
