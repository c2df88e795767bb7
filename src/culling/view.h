// One frame's camera, as culling and drawing both see it.
//
// Clip space: x and y in [-w, w]. Depth z / w is 1 at the near plane and falls to 0 at infinity, so greater is nearer;
// in perspective, w is the distance along the view axis and depth is nearDistance / w. In an orthographic
// view w is 1, and depth falls evenly, to reach 0 well behind the scene.
// Pixels: from the bottom left corner, as in OpenGL. Pixel (i, j) has its one sample at (i + 0.5, j + 0.5).
#pragma once

#include <array>
#include <optional>

#include "geometry/ray.h"
#include "spatial/world.h"

namespace sightline {

/// How far the driver may stray from exact arithmetic. Exact techniques keep these margins.
struct DriverPrecision {
    float subPixelStep = 1.0f / 256;  ///< Vertices snap to multiples of this, in pixels.
    float depthStep = 0;              ///< Absolute rounding of stored depth; 0 where depth is reversed floating point.
    bool snapsToNearest = false;      ///< OpenGL does not promise it.

    /// How far snapping may move a vertex along an axis, in pixels.
    float mostSnap() const { return snapsToNearest ? subPixelStep / 2 : subPixelStep; }
};

struct View {
    View(const Scene& scene, const Camera& viewpoint, const ivec2& pixels, Faces sidedness = Faces::Auto,
         const DriverPrecision& driver = {});

    /// The same, with an orthographic view's depth reaching wherever the world's instances have moved to.
    View(const World& world, const Camera& viewpoint, const ivec2& pixels, Faces sidedness = Faces::Auto,
         const DriverPrecision& driver = {});

    Camera camera;
    ivec2 size;
    Faces faces;
    DriverPrecision precision;

    dvec3 eye;  ///< In the world.
    vec3 forward;
    bool orthographic;
    float nearDistance;
    float nearRadius;        ///< From the eye to a corner of the near rectangle.
    float focal;             ///< Pixels that one unit spans at w = 1.
    float depthPerUnit = 0;  ///< In an orthographic view, how much depth falls for each unit along the view axis.

    vec3 toSun;                          ///< In the world. It starts as the scene's.
    std::optional<double> groundHeight;  ///< Of a level ground that shows wherever the model does not.
    std::optional<double> time;          ///< If set, whoever draws the view first moves the scene's clock there.
    dvec2 shift{0};                      ///< Of the picture, in pixels; see shifted().

    /// From world coordinates minus the eye. Leaving the eye out keeps floats exact enough far from the origin.
    dmat4 clipFromRelative;

    /// The same view with its picture moved by less than a pixel, for a sum of passes.
    View shifted(const dvec2& pixels) const;

    /// Whether both give the same picture of the same world.
    bool showsSameAs(const View& other) const;

    /// The corners of the near rectangle in the world: bottom left, bottom right, top right, top left.
    std::array<dvec3, 4> nearCorners() const;

    /// The ray in the world through a position in pixels. Its t is the distance along the view axis.
    Ray rayThrough(const vec2& pixel) const;

    /// The most that an error of one unit in the world moves a point that is on the screen, in pixels, at w = 1.
    float pixelsPerUnitError() const {
        return orthographic ? focal : focal + 0.5f * static_cast<float>(glm::max(size.x, size.y));
    }

private:
    void setProjection(const Aabb& bounds);
};

}  // namespace sightline
