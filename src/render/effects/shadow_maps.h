// Cascaded shadow maps from one direction. They are culled from the light's side, and what is drawn of them is kept
// until the light or the world changes.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "culling/culler.h"
#include "render/effects/cascades.h"
#include "render/scene_renderer.h"

namespace sightline {

struct ShadowCounts {
    uint64_t passes = 0;  ///< Each is one rectangle of one map, culled and drawn.
    uint64_t trianglesDrawn = 0;
    uint64_t trianglesCulled = 0;

    void add(const ShadowCounts& other);
};

/// As in shaders/light_block.glsl.
struct CascadesBlock {
    std::array<vec4, 3> axes{};
    vec4 levels{0};
    vec4 whole{0};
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

    /// Draws what this view needs of maps with `texels` a side, and is not there yet. Returns the counts of that.
    ShadowCounts update(const ShadowCasters& casters, const View& view, const dvec3& toLight, int texels);

    // These are about the last update.
    const CascadesBlock& block() const { return block_; }
    void bind(GLuint unit) const;

private:
    void allocate(int texels, size_t layers);
    void fill(const ShadowCasters& casters, const dmat3& axes, const Cascade& cascade, size_t layer,
              ShadowCounts& counts);
    void describe(const CascadeLayout& layout, const World& world, const View& view);

    double mostTriangles_;
    gl::Texture depths_;
    int texels_ = 0;
    gl::Target target_{GL_NONE, 0};
    std::vector<Tiles> held_;  ///< By layer: the whole world's, and then the levels'.
    dvec3 toLight_{0};
    uint64_t revision_ = 0;

    std::optional<View> fromLight_;  ///< Kept, since the renderer refers to the last view that it was given.
    Frame frame_;
    CascadesBlock block_;
};

}  // namespace sightline
