// One open scene in the window: the camera in it, its path, its picture and a Compare run.
#pragma once

#include <memory>

#include "app/window/input.h"
#include "app/window/loader.h"
#include "app/window/path_player.h"
#include "app/window/picture.h"

namespace sightline {

class Session {
public:
    /// Uploads the scene, and leaves the state alone until the first update(). Throws GlError and UsageError.
    Session(Loader::Result opened, const Camera& start, const ViewChoice& view, ui::State& state);

    /// Moves the camera by one frame, and follows the Controls.
    void update(const Gestures& gestures, double seconds);

    void draw(const ivec2& window, int covered, double seconds);
    void present(GLuint framebuffer, const ivec2& window) const;

    /// With the user's field of view, if they have chosen one.
    Camera camera() const;
    void goTo(const Camera& camera);

    PathPlayer& player() { return player_; }

    /// The scene's own tour, or one that is made in the background.
    void useTour();

    /// Throws UsageError if there is nothing to compare, or no path to do it on.
    void startContest();
    void cancelContest();
    const Report* contestReport() const { return report_ ? &*report_ : nullptr; }

    const SceneSource& source() const { return opened_.source; }
    const Scene& scene() const { return opened_.loaded->scene(); }

private:
    void move(const Gestures& gestures, double seconds);
    void stepContest();

    ui::State& state_;
    Loader::Result opened_;
    Navigator navigator_;
    PathPlayer player_;
    std::optional<Pending<Path>> tour_;
    Picture picture_;

    ContestEntries entries_;
    std::unique_ptr<Benchmark> benchmark_;
    std::optional<Report> report_;
};

}  // namespace sightline
