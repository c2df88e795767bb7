// What is drawn beside the triangles: the sky, and lines and points. All of it comes after SceneRenderer::begin().
#pragma once

#include <optional>
#include <span>

#include "culling/sky_area.h"
#include "culling/view.h"
#include "gl/objects.h"
#include "gl/program.h"
#include "gl/stream_buffer.h"

namespace sightline {

/// From a position in pixels and a depth, to the world relative to the eye.
dmat4 relativeFromPixelOf(const View& view);

/// The depth of the view's ground at (x, y) in pixels is the dot product of this with (x, y, 1). It is zero for a view
/// that has no ground, is below it or is orthographic.
vec3 groundPlaneOf(const View& view, const dvec3& up);

/// In sRGB: what shows where nothing is drawn and there is no sky.
vec3 backgroundColour(const Lighting& lighting);

class Backdrop {
public:
    explicit Backdrop(const Scene& scene);

    /// Fills the pixels that are still at depth 0, and shows the view's ground there if it is asked to. All of them
    /// must lie in `area`.
    void drawSky(const View& view, bool withGround, const SkyArea& area = {});

    /// The scene's own lines and points.
    void drawModelStrokes(const View& view) const;

    /// Lines or triangles in the world, in the current depth and blending state.
    void drawStrokes(const View& view, GLenum mode, std::span<const Stroke> strokes);

    /// One triangle over the whole screen, for a program in use that starts with screen.vert.
    void coverScreen() const;

private:
    void bindStrokes(const View& view, GLuint buffer) const;

    const Scene& scene_;
    gl::Program sky_{"screen.vert sky.frag", "SKY"};
    std::optional<gl::Program> skyAndGround_;  ///< Made on first use.
    gl::Program strokes_{"strokes.vert strokes.frag"};
    gl::VertexArray noAttributes_;
    gl::VertexArray strokeArray_;
    gl::Buffer lines_;
    gl::Buffer points_;
    gl::StreamBuffer stream_;
};

}  // namespace sightline
