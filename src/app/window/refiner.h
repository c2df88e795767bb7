// The window's still. While it is being refined no frame is timed, and it has a pipeline of its own, so that neither
// the figures nor `auto` know of it.
#pragma once

#include <memory>

#include "pipeline/still.h"

namespace sightline {

class Refiner {
public:
    /// All that decides how the still looks.
    struct Subject {
        View view;
        Quality quality;
        std::optional<PipelineSpec> lossyPipeline;
        uint64_t worldChanges = 0;
    };

    /// Call it in every frame. Without a subject, or with another than before, the still is dropped.
    void watch(const std::optional<Subject>& subject, double seconds);

    /// Lets timed frames go first for a moment, as after a switch. The still stays.
    void postpone() { quietSeconds_ = 0; }

    /// Whether it should have this frame. With `hurry` it does not wait for the camera to have rested.
    bool wantsTurn(bool hurry) const;

    /// Draws passes for a few milliseconds, or one if that takes longer, and waits for them. `spec` is a fixed one.
    void step(LoadedScene& loaded, const PipelineSpec& spec, Effects& effects);

    /// From 0 to 1; nothing until there is a picture.
    std::optional<double> completion() const { return started_ ? std::optional(still_.completion()) : std::nullopt; }
    bool finished() const { return !subject_ || completion() >= 1; }
    const gl::Target& picture() const { return picture_; }

private:
    std::optional<Subject> subject_;
    double quietSeconds_ = 0;
    bool started_ = false;
    std::unique_ptr<Pipeline> pipeline_;
    Still still_;
    gl::Target picture_;
};

}  // namespace sightline
