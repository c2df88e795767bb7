// Cascaded shadow maps from one direction. Each is culled from the light's side, and is kept until the light, the world
// or its own place changes.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "culling/culler.h"
#include "render/effects/cascades.h"
#include "render/scene_renderer.h"

namespace sightline {

struct ShadowCounts {
    uint64_t maps = 0;
    uint64_t trianglesDrawn = 0;
    uint64_t trianglesCulled = 0;

    void add(const ShadowCounts& other);
};

/// As in shaders/shadows.glsl.
struct CascadesBlock {
    std::array<vec4, 3> axes{};
    std::array<vec4, kMostCascades> scales{};
    std::array<vec4, kMostCascades> origins{};
};

/// What the maps are drawn with.
struct ShadowCasters {
    Culler& culler;
    std::span<const TechniqueRow* const> techniques;
    SceneRenderer& renderer;
};

class ShadowMaps {
public:
    /// `mostTriangles` bounds how far the maps reach in a large world.
    explicit ShadowMaps(double mostTriangles);

    /// Draws the maps that this view needs and that are not there yet, with `texels` a side. Returns their counts.
    ShadowCounts update(const ShadowCasters& casters, const View& view, const dvec3& toLight, int texels);

    // These are about the last update.
    const CascadesBlock& block() const { return block_; }
    ShadowCounts standingCounts() const;
    void bind(GLuint unit) const;

private:
    struct Layer {
        std::optional<Cascade> cascade;  ///< What it holds.
        ShadowCounts counts;
    };

    void allocate(int texels, size_t layers);
    ShadowCounts draw(const ShadowCasters& casters, const View& fromLight, int layer);
    void describe(size_t index, const Cascade& cascade, const View& fromLight, const View& view);

    double mostTriangles_;
    gl::Texture depths_;
    int texels_ = 0;
    gl::Target target_{GL_NONE, 0};
    std::vector<Layer> layers_;
    size_t layersInUse_ = 0;
    dvec3 toLight_{0};
    uint64_t revision_ = 0;
    std::vector<const TechniqueRow*> techniques_;

    std::optional<View> fromLight_;  ///< Kept, since the renderer refers to the last view that it was given.
    Frame frame_;
    CascadesBlock block_;
};

}  // namespace sightline
