// Shows what culling did to a frame: from another camera, on a map, or for one thing that is pointed at.
// Nothing here runs or holds any memory until an Inspector is made.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "render/scene_renderer.h"
#include "spatial/world.h"

namespace sightline {

struct FrozenOptions {
    Look look = Look::Shaded;
    bool ghosts = true;                 ///< What was culled, see-through, in the colour of its stage.
    bool frustum = true;                ///< The culling camera's.
    uint32_t ghostTriangles = 250'000;  ///< Beyond this budget, what is small on the screen is drawn as boxes.
};

struct MapOptions {
    ivec2 size{256};
    double zoom = 1;  ///< At 1 the map shows a building whole, and of a town the streets around the eye.
    uint32_t triangles = 60'000;
};

struct Pick {
    std::string name;  ///< Of the object, as the model has it.
    std::string className;
    std::string storey;
    uint32_t object = kNone;
    uint32_t objectTriangles = 0;
    uint32_t instance = 0;
    uint32_t cluster = 0;
    uint32_t clusterTriangles = 0;
    uint32_t triangle = 0;
    dvec3 position{0};              ///< In the file's coordinates.
    std::optional<Stage> culledBy;  ///< Empty if every stage kept the triangle.
};

class Inspector {
public:
    /// Needs the GL context. One inspector serves any scene and any pipeline.
    Inspector();
    Inspector(const Inspector&) = delete;
    Inspector& operator=(const Inspector&) = delete;
    ~Inspector();

    /// Takes a settled frame that was culled from `culling` with Frame::logRemovals set, and keeps a copy. The scene
    /// and its trees must live for as long as the calls below are made. Call it once for a frozen frame, or for each
    /// new one.
    void setFrame(const Hierarchy& hierarchy, const View& culling, const Frame& frame);

    /// The copy.
    const Frame& frame() const;

    /// Draws the whole picture of the frame as `observer` sees it. The target takes the observer's size, and is left
    /// with the depth of what was drawn, so a ViewMethod or drawSketch() can follow.
    void drawFrozen(SceneRenderer& renderer, const View& observer, gl::Target& target,
                    const FrozenOptions& options = {});

    /// Draws the frame from above, in the colours of the stages, with the culling camera and its field of view. Under a
    /// ceiling, all above the eye is cut off. It leaves the map's own target bound.
    const gl::Target& drawMap(SceneRenderer& renderer, const MapOptions& options = {});

    /// What is at a position in pixels, from the bottom left of `view`. Only with `ghosts` can that be a culled thing.
    std::optional<Pick> pick(const View& view, const vec2& pixel, bool ghosts) const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace sightline
