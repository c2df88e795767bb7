#pragma once

#include <vector>

#include "gl/objects.h"
#include "scene/model.h"

namespace sightline::gl {

/// A depth texture, or one layer of an array of them, that a target draws into but does not own.
struct BorrowedDepth {
    GLuint texture = 0;  ///< 0 for no depth at all.
    bool stencil = false;
    int layer = -1;
};

/// An off-screen picture with floating-point depth and one sample a pixel. Every frame is drawn into one.
class Target {
public:
    /// The usual colour format holds sRGB values, which shaders write as they are unless GL_FRAMEBUFFER_SRGB is on.
    explicit Target(GLenum colourFormat = GL_SRGB8_ALPHA8) : Target(colourFormat, 1) {}

    /// With any number of colour textures, for a shader's outputs in order.
    Target(GLenum colourFormat, size_t colours) : colourFormat_(colourFormat), colours_(colours) {}

    /// Makes new storage only if something changes. Throws GlError if the driver cannot.
    void resize(const ivec2& size, bool stencil = false);

    /// The same for a target that has no depth of its own. The depth must be of this size.
    void resize(const ivec2& size, const BorrowedDepth& depth);

    /// For drawing and reading, with a viewport that covers it.
    void bind() const;

    const ivec2& size() const { return size_; }
    bool hasStencil() const { return stencil_; }
    GLuint framebuffer() const { return framebuffer_; }
    GLuint colourTexture(size_t index = 0) const { return colours_[index]; }
    GLuint depthTexture() const { return attachedDepth_; }

    /// The colours of a target of this size, byte for byte.
    void copyFrom(const Target& source);

    Image readImage() const;
    void writeImage(const Image& image);  ///< It must be of this size.

    /// Bottom row first.
    std::vector<float> readDepth() const;

private:
    void allocateColours(const ivec2& size);
    void attachDepth(const BorrowedDepth& depth);
    void checkComplete(const ivec2& size);

    GLenum colourFormat_;
    ivec2 size_{0};
    bool stencil_ = false;
    Framebuffer framebuffer_;
    std::vector<Texture> colours_;
    Texture depth_;
    GLuint attachedDepth_ = 0;
};

}  // namespace sightline::gl
