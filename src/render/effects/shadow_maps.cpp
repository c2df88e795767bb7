#include "render/effects/shadow_maps.h"

#include <algorithm>

#include "base/error.h"
#include "render/texture_units.h"

namespace sightline {

void ShadowCounts::add(const ShadowCounts& other) {
    passes += other.passes;
    trianglesDrawn += other.trianglesDrawn;
    trianglesCulled += other.trianglesCulled;
}

ShadowMaps::ShadowMaps(double mostTriangles) : mostTriangles_(mostTriangles) {
    glBindTexture(GL_TEXTURE_2D_ARRAY, depths_);
    for (const auto& [name, value] :
         std::initializer_list<std::pair<GLenum, GLint>>{{GL_TEXTURE_MIN_FILTER, GL_LINEAR},
                                                         {GL_TEXTURE_MAX_LEVEL, 0},
                                                         {GL_TEXTURE_WRAP_S, GL_REPEAT},
                                                         {GL_TEXTURE_WRAP_T, GL_REPEAT},
                                                         {GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE},
                                                         {GL_TEXTURE_COMPARE_FUNC, GL_GEQUAL}}) {
        glTexParameteri(GL_TEXTURE_2D_ARRAY, name, value);
    }
    glBindTexture(GL_TEXTURE_2D_ARRAY, 0);
}

ShadowCounts ShadowMaps::update(const ShadowCasters& casters, const View& view, const dvec3& toLight, int texels) {
    const World& world = casters.renderer.world();
    const CascadeLayout layout = layOutCascades(world, view, toLight, mostTriangles_);
    if (texels != texels_ || layout.levels.size() >= held_.size()) allocate(texels, layout.levels.size() + 1);
    if (toLight != toLight_ || world.revision() != revision_) {
        std::ranges::fill(held_, Tiles());
        toLight_ = toLight;
        revision_ = world.revision();
    }

    ShadowCounts counts;
    if (layout.whole) fill(casters, layout.axes, *layout.whole, 0, counts);
    for (size_t level = layout.firstLevel; level < layout.levels.size(); ++level)
        fill(casters, layout.axes, layout.levels[level], level + 1, counts);
    describe(layout, world, view);
    return counts;
}

void ShadowMaps::bind(GLuint unit) const {
    bindTexture(unit, depths_, 0, GL_TEXTURE_2D_ARRAY);
}

void ShadowMaps::allocate(int texels, size_t layers) {
    texels_ = 0;
    held_.assign(layers, {});
    glBindTexture(GL_TEXTURE_2D_ARRAY, depths_);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT32F, texels, texels, static_cast<GLsizei>(layers), 0,
                 GL_DEPTH_COMPONENT, GL_FLOAT, nullptr);
    glBindTexture(GL_TEXTURE_2D_ARRAY, 0);
    if (glGetError() == GL_OUT_OF_MEMORY) throw GlError("the shadow maps do not fit in the graphics memory");
    texels_ = texels;
}

void ShadowMaps::fill(const ShadowCasters& casters, const dmat3& axes, const Cascade& cascade, size_t layer,
                      ShadowCounts& counts) {
    const World& world = casters.renderer.world();
    const int tileTexels = texels_ / kTilesAcross;
    for (const Tiles& tiles : missingTiles(cascade.tiles, std::exchange(held_[layer], cascade.tiles))) {
        const View& view = fromLight_.emplace(viewOfTiles(world, axes, cascade, tiles, tileTexels, driverPrecision()));
        casters.culler.cull(view, casters.techniques, frame_);
        casters.culler.settle(frame_);
        counts.add({1, frame_.counts.trianglesDrawn, world.triangleCount() - frame_.counts.trianglesDrawn});

        target_.resize(ivec2(texels_), gl::BorrowedDepth{.texture = depths_, .layer = static_cast<int>(layer)});
        casters.renderer.begin(view, target_, Look::Plain);
        const ivec2 corner = wrappedTile(tiles.min) * tileTexels;
        glViewport(corner.x, corner.y, view.size.x, view.size.y);
        glScissor(corner.x, corner.y, view.size.x, view.size.y);
        glEnable(GL_SCISSOR_TEST);
        casters.renderer.clear();
        glDisable(GL_SCISSOR_TEST);
        casters.renderer.draw({frame_.draws}, Selection::Solid, kDepthOnly);
    }
}

void ShadowMaps::describe(const CascadeLayout& layout, const World& world, const View& view) {
    const View any = viewOfTiles(world, layout.axes, {.tileWidth = 1}, {{0, 0}, {1, 1}}, 1, {});
    const dvec2 eye = view.eye * layout.axes;
    // All levels repeat after the widest's width, which keeps the eye's place small enough for a float.
    const double period = layout.levels.empty() ? 1 : layout.levels.back().width();
    const dvec2 place = eye - period * glm::round(eye / period);
    block_.axes = {vec4(layout.axes[0], place.x), vec4(layout.axes[1], place.y),
                   vec4(layout.axes[2], (any.clipFromRelative * dvec4(view.eye - any.eye, 1)).z)};
    const double begin = 0.5 * std::pow(kLevelRatio, layout.firstLevel);
    const double end = std::pow(kLevelRatio, layout.levels.size()) / kLevelRatio;
    block_.levels = vec4(begin, end, any.depthPerUnit, 1.0 / texels_);
    const dvec3 whole = layout.whole ? dvec3(eye - layout.whole->origin, 1) / layout.whole->width() : dvec3(0);
    block_.whole = vec4(whole, 1 / layout.firstReach);
}

}  // namespace sightline
