// The scene's current camera path: playing, scrubbing and recording it.
#pragma once

#include <optional>
#include <string>

#include "scene/path.h"
#include "ui/snapshot.h"

namespace sightline {

class PathPlayer {
public:
    void use(Path path, std::string name, bool isTour);

    /// From the start again, if it had come to the end.
    void togglePlaying();
    void pause() { state_.playing = false; }
    void seek(double seconds);

    /// The recording replaces the path when it stops.
    void toggleRecording(const Camera& camera);

    /// Advances by one frame. Returns where the path puts the camera, if it does.
    std::optional<Camera> advance(const Camera& camera, double seconds);

    const Path& path() const { return path_; }
    const ui::PathState& state() const { return state_; }

private:
    Path path_;
    Path recording_;
    ui::PathState state_;
    bool sought_ = false;
};

}  // namespace sightline
