#include "techniques/occlusion/shared/gpu_pyramid.h"

namespace sightline {

uint64_t mostStorageBytes() {
    GLint64 bytes = 0;
    glGetInteger64v(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &bytes);
    return static_cast<uint64_t>(bytes);
}

void GpuPyramid::bind(const ivec2& screen) {
    if (screen_ != screen) {
        screen_ = screen;
        layout_.resize(screen_);
        gl::fill(levels_, layout_.levels());
        gl::allocate(texels_, layout_.texels().size_bytes());
    }
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, levels_);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 1, texels_);
}

void GpuPyramid::build(const gl::Target& target) {
    constexpr int kReduceGroupSide = 8;  // As in shaders/hiz_reduce.comp.
    bind(target.size());
    unused_.resize({1, 1});

    // Reading a texture that is attached to the draw framebuffer is undefined, even while nothing is drawn. A dispatch
    // is a rendering command, and may fail without a complete framebuffer, which 0 is not where there is no window.
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, unused_.framebuffer());
    glBindTexture(GL_TEXTURE_2D, target.depthTexture());
    for (size_t level = 0; level < layout_.levels().size(); ++level) {
        const gl::Program& program = level == 0 ? fromDepth_ : fromLevel_;
        program.use();
        program.set<"level">(static_cast<int>(level));
        const ivec2 groups = (layout_.levels()[level].size + kReduceGroupSide - 1) / kReduceGroupSide;
        glDispatchCompute(groups.x, groups.y, 1);
        glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT);
    }
    glBindTexture(GL_TEXTURE_2D, 0);
    target.bind();
}

Pyramid GpuPyramid::fetch() const {
    Pyramid pyramid = layout_;
    gl::fetch(texels_, pyramid.texels());
    return pyramid;
}

void sketchDepthPyramid(const Pyramid& pyramid, SketchLayer& layer) {
    for (int level = 0; level < std::min(6, static_cast<int>(pyramid.levels().size())); level += 2) {
        layer.buffers.push_back(pyramid.depthPicture("Level " + std::to_string(level), level));
    }
    layer.caption = "The farthest depth in each tile after the first pass; near is bright";
}

}  // namespace sightline
