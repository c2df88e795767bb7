#include "render/effects/shadow_maps.h"

#include <algorithm>

#include "base/error.h"
#include "render/texture_units.h"

namespace sightline {

void ShadowCounts::add(const ShadowCounts& other) {
    maps += other.maps;
    trianglesDrawn += other.trianglesDrawn;
    trianglesCulled += other.trianglesCulled;
}

ShadowMaps::ShadowMaps(double mostTriangles) : mostTriangles_(mostTriangles) {
    glBindTexture(GL_TEXTURE_2D_ARRAY, depths_);
    for (const auto& [name, value] :
         std::initializer_list<std::pair<GLenum, GLint>>{{GL_TEXTURE_MIN_FILTER, GL_LINEAR},
                                                         {GL_TEXTURE_MAX_LEVEL, 0},
                                                         {GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE},
                                                         {GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE},
                                                         {GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE},
                                                         {GL_TEXTURE_COMPARE_FUNC, GL_GEQUAL}}) {
        glTexParameteri(GL_TEXTURE_2D_ARRAY, name, value);
    }
    glBindTexture(GL_TEXTURE_2D_ARRAY, 0);
}

ShadowCounts ShadowMaps::update(const ShadowCasters& casters, const View& view, const dvec3& toLight, int texels) {
    const World& world = casters.renderer.world();
    const CascadeLayout layout = layOutCascades(world, view, toLight, texels, mostTriangles_);
    layersInUse_ = layout.cascades.size();
    if (texels != texels_ || layersInUse_ > layers_.size()) allocate(texels, layersInUse_);
    // Other techniques give the same maps, but their counts are their own.
    if (toLight != toLight_ || world.revision() != revision_ || !std::ranges::equal(casters.techniques, techniques_)) {
        std::ranges::fill(layers_, Layer());
        toLight_ = toLight;
        revision_ = world.revision();
        techniques_.assign(casters.techniques.begin(), casters.techniques.end());
    }

    ShadowCounts drawn;
    for (size_t i = 0; i < layersInUse_; ++i) {
        // The widest comes first, and so keeps its layer when finer ones come and go.
        const Cascade& cascade = layout.cascades[i];
        const size_t layer = layersInUse_ - 1 - i;
        const View fromLight = viewOfCascade(world, layout.axes, cascade, texels, view.precision);
        describe(i, cascade, fromLight, view);
        if (layers_[layer].cascade == cascade) continue;
        layers_[layer] = {cascade, draw(casters, fromLight, static_cast<int>(layer))};
        drawn.add(layers_[layer].counts);
    }
    for (int axis = 0; axis < 3; ++axis) block_.axes[axis] = vec4(layout.axes[axis], layout.cascades.back().reach);
    return drawn;
}

ShadowCounts ShadowMaps::standingCounts() const {
    ShadowCounts sum;
    for (const Layer& layer : std::span(layers_).first(layersInUse_)) sum.add(layer.counts);
    return sum;
}

void ShadowMaps::bind(GLuint unit) const {
    bindTexture(unit, depths_, 0, GL_TEXTURE_2D_ARRAY);
}

void ShadowMaps::allocate(int texels, size_t layers) {
    texels_ = 0;
    layers_.assign(layers, {});
    glBindTexture(GL_TEXTURE_2D_ARRAY, depths_);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT32F, texels, texels, static_cast<GLsizei>(layers), 0,
                 GL_DEPTH_COMPONENT, GL_FLOAT, nullptr);
    glBindTexture(GL_TEXTURE_2D_ARRAY, 0);
    if (glGetError() == GL_OUT_OF_MEMORY) throw GlError("the shadow maps do not fit in the graphics memory");
    texels_ = texels;
}

ShadowCounts ShadowMaps::draw(const ShadowCasters& casters, const View& fromLight, int layer) {
    const View& view = fromLight_.emplace(fromLight);
    casters.culler.cull(view, casters.techniques, frame_);
    casters.culler.settle(frame_);

    target_.resize(view.size, gl::BorrowedDepth{.texture = depths_, .layer = layer});
    casters.renderer.begin(view, target_, Look::Plain);
    casters.renderer.clear();
    casters.renderer.draw({frame_.draws}, Selection::Solid, kDepthOnly);
    return {1, frame_.counts.trianglesDrawn, casters.renderer.world().triangleCount() - frame_.counts.trianglesDrawn};
}

/// It fills the places after `index` too, so that the last cascade is in all that are left over.
void ShadowMaps::describe(size_t index, const Cascade& cascade, const View& fromLight, const View& view) {
    const dvec4 eye = fromLight.clipFromRelative * dvec4(view.eye - fromLight.eye, 1);
    const double width = 2 * cascade.halfWidth;
    for (size_t i = index; i < kMostCascades; ++i) {
        block_.scales[i] = vec4(1 / width, fromLight.depthPerUnit, width / texels_, cascade.reach);
        block_.origins[i] = vec4(0.5 + 0.5 * dvec2(eye), eye.z, layersInUse_ - 1 - index);
    }
}

}  // namespace sightline
