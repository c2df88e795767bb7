#pragma once

#include <vector>

#include "gl/objects.h"
#include "scene/model.h"

namespace sightline::gl {

/// An off-screen picture with floating-point depth and one sample a pixel. Every frame is drawn into one.
class Target {
public:
    /// The usual colour format holds sRGB values, which shaders write as they are unless GL_FRAMEBUFFER_SRGB is on.
    explicit Target(GLenum colourFormat = GL_SRGB8_ALPHA8) : colourFormat_(colourFormat) {}

    /// Makes new storage only if something changes. Throws GlError if the driver cannot.
    void resize(const ivec2& size, bool stencil = false);

    /// For drawing and reading, with a viewport that covers it.
    void bind() const;

    const ivec2& size() const { return size_; }
    bool hasStencil() const { return stencil_; }
    GLuint framebuffer() const { return framebuffer_; }
    GLuint colourTexture() const { return colour_; }
    GLuint depthTexture() const { return depth_; }

    Image readImage() const;
    void writeImage(const Image& image);  ///< It must be of this size.

    /// Bottom row first.
    std::vector<float> readDepth() const;

private:
    GLenum colourFormat_;
    ivec2 size_{0};
    bool stencil_ = false;
    Framebuffer framebuffer_;
    Texture colour_;
    Texture depth_;
};

}  // namespace sightline::gl
