// The picture under the overlay: the pipelines at work, and whatever the Controls draw over or in place of their
// frames.
#pragma once

#include <memory>

#include "app/window/probes.h"
#include "measure/view_choice.h"
#include "ui/state.h"

namespace sightline {

/// Copies a target to a part of a framebuffer that is `height` pixels high.
void blit(const gl::Target& source, GLuint framebuffer, int height, const ui::Area& area);

class Picture {
public:
    /// The scene and the state must outlive it. `view` sets the switches of the first view's method.
    Picture(LoadedScene& loaded, ui::State& state, const ViewChoice& view);

    /// Brings the pipelines and the view into line with the Controls, and points the Readouts at them.
    void follow();

    /// Draws a frame for a window of this size, whose left side is covered that far by the panel.
    void draw(const Camera& camera, const ivec2& window, int covered, double seconds);

    void present(GLuint framebuffer, int height) const;

    // Both take a place in the window. The pick is made with the next frame.
    void pickAt(const vec2& pointer);
    std::optional<Ray> rayAt(const vec2& pointer) const;

private:
    struct Half {
        std::unique_ptr<Pipeline> pipeline;
        std::unique_ptr<ViewMethod> method;
        gl::Target target;
    };

    void followPipeline();
    void followBaseline();
    void layOut(const ivec2& window, int covered);
    void run(ui::Side& side, gl::Target& target, const View& view, bool logRemovals, double seconds);
    void applyView(Half& half, Pipeline& pipeline, const View& view, const Frame& frame);
    void inspect(const View& culling, const View& observer);
    void drawSketches(const View& culling, const View& observer);
    vec2 pixelOf(const vec2& pointer) const;

    LoadedScene& loaded_;
    ui::Controls& controls_;
    ui::Readouts& readouts_;
    ui::State& state_;

    Half main_;
    Half baseline_;
    PipelineSpec mainSpec_;
    std::optional<PipelineSpec> baselineSpec_;
    std::unique_ptr<Pipeline> held_;  ///< What `auto` had chosen, run in its place while frames must not vary.
    const ViewRow* viewRow_;
    Faces faces_ = Faces::Auto;
    bool split_ = false;

    std::optional<View> observer_;
    std::optional<Camera> frozenCamera_;
    std::optional<vec2> pendingPick_;
    std::unique_ptr<Inspector> inspector_;
    std::optional<std::array<uint64_t, 4>> inspected_;  ///< Tells the frozen frame in the inspector from another.
    std::pair<const World*, uint64_t> inspectedWorld_{};
    gl::Target map_{GL_RGBA8};  ///< The overlay shows texels as they are, and sampling sRGB would darken them.
    double figuresAge_ = 0;     ///< In seconds.
    Probes probes_;
};

}  // namespace sightline
