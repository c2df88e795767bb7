#include "app/window/path_player.h"

#include <algorithm>

namespace sightline {
namespace {

/// Close enough for smooth playing, and few enough for `bench`, which draws a frame a key.
constexpr double kKeySeconds = 0.1;

}  // namespace

void PathPlayer::use(Path path, std::string name, bool isTour) {
    path_ = std::move(path);
    state_ = {.name = std::move(name), .duration = path_.duration(), .present = !path_.empty(), .isTour = isTour};
}

void PathPlayer::togglePlaying() {
    if (path_.empty() || state_.recording) return;
    state_.playing = !state_.playing;
    if (state_.playing && state_.time >= state_.duration) state_.time = 0;
}

void PathPlayer::seek(double seconds) {
    if (path_.empty() || state_.recording) return;
    state_.time = std::clamp(seconds, 0.0, state_.duration);
    state_.playing = false;
    sought_ = true;
}

void PathPlayer::toggleRecording(const Camera& camera) {
    if (state_.recording) {
        if (state_.time > recording_.keys.back().time) {
            recording_.keys.push_back({state_.time, camera.position, camera.rotation});
        }
        use(std::move(recording_), "Recorded", false);
    } else {
        recording_ = {{{0, camera.position, camera.rotation}}};
        state_ = {.name = "Recording", .isTour = false, .recording = true};
    }
}

std::optional<Camera> PathPlayer::advance(const Camera& camera, double seconds) {
    const bool steers = std::exchange(sought_, false) || state_.playing;
    if (state_.recording) {
        state_.time += seconds;
        if (state_.time - recording_.keys.back().time >= kKeySeconds) {
            recording_.keys.push_back({state_.time, camera.position, camera.rotation});
        }
        return std::nullopt;
    }
    if (!steers || path_.empty()) return std::nullopt;
    if (state_.playing) state_.time = std::min(state_.duration, state_.time + seconds);
    state_.playing = state_.playing && state_.time < state_.duration;
    return path_.at(state_.time);
}

}  // namespace sightline
