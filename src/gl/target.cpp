#include "gl/target.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.h"
#include "gl/driver.h"

namespace sightline::gl {
namespace {

void allocate(const Texture& texture, const ivec2& size, GLenum internalFormat, GLenum format, GLenum type) {
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, static_cast<GLint>(internalFormat), size.x, size.y, 0, format, type, nullptr);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
    glBindTexture(GL_TEXTURE_2D, 0);
}

void flipRows(Image& image) {
    for (int y = 0; y < image.height / 2; ++y) {
        u8vec4* row = &image.pixels[size_t{1} * y * image.width];
        std::swap_ranges(row, row + image.width, &image.pixels[size_t{1} * (image.height - 1 - y) * image.width]);
    }
}

}  // namespace

void Target::resize(const ivec2& size, bool stencil) {
    if (size == size_ && stencil == stencil_) return;
    allocateColours(size);
    if (stencil) {
        allocate(depth_, size, GL_DEPTH32F_STENCIL8, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV);
    } else {
        allocate(depth_, size, GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT);
    }
    attachDepth({depth_, stencil});
    checkComplete(size);
}

void Target::resize(const ivec2& size, const BorrowedDepth& depth) {
    const bool resized = size != size_;
    if (resized) allocateColours(size);
    // Each time: the name of a texture that was deleted may have gone to a new one.
    attachDepth(depth);
    if (resized) checkComplete(size);
}

void Target::allocateColours(const ivec2& size) {
    if (std::max(size.x, size.y) > driver().maxTargetSize) {
        throw GlError(fmt::format("{}x{} is over this driver's limit of {} pixels a side", size.x, size.y,
                                  driver().maxTargetSize));
    }
    const bool integer = colourFormat_ == GL_R32UI || colourFormat_ == GL_RG32UI;
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    std::vector<GLenum> attachments;
    for (const Texture& colour : colours_) {
        allocate(colour, size, colourFormat_, integer ? GL_RED_INTEGER : GL_RGBA, GL_UNSIGNED_BYTE);
        attachments.push_back(GL_COLOR_ATTACHMENT0 + static_cast<GLenum>(attachments.size()));
        glFramebufferTexture2D(GL_FRAMEBUFFER, attachments.back(), GL_TEXTURE_2D, colour, 0);
    }
    if (attachments.empty()) attachments.push_back(GL_NONE);
    glDrawBuffers(static_cast<GLsizei>(attachments.size()), attachments.data());
    glReadBuffer(attachments.front());
}

void Target::attachDepth(const BorrowedDepth& depth) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    if (depth.layer >= 0) {
        glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, depth.texture, 0, depth.layer);
    } else {
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depth.texture, 0);
    }
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_STENCIL_ATTACHMENT, GL_TEXTURE_2D, depth.stencil ? depth.texture : 0, 0);
    attachedDepth_ = depth.texture;
    stencil_ = depth.stencil;
}

void Target::checkComplete(const ivec2& size) {
    size_ = ivec2(0);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
        throw GlError(fmt::format("the OpenGL driver cannot draw into a {}x{} picture", size.x, size.y));
    }
    size_ = size;
}

void Target::bind() const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    glViewport(0, 0, size_.x, size_.y);
}

void Target::copyFrom(const Target& source) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, source.framebuffer_);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer_);
    glBlitFramebuffer(0, 0, size_.x, size_.y, 0, 0, size_.x, size_.y, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

Image Target::readImage() const {
    Image image{"", size_.x, size_.y, std::vector<u8vec4>(size_t{1} * size_.x * size_.y)};
    // Unlike glReadPixels, this never converts sRGB, on any version.
    glBindTexture(GL_TEXTURE_2D, colourTexture());
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, image.pixels.data());
    glBindTexture(GL_TEXTURE_2D, 0);
    for (u8vec4& pixel : image.pixels) pixel.a = 255;
    flipRows(image);
    return image;
}

void Target::writeImage(const Image& image) {
    Image flipped = image;
    flipRows(flipped);
    glBindTexture(GL_TEXTURE_2D, colourTexture());
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, size_.x, size_.y, GL_RGBA, GL_UNSIGNED_BYTE, flipped.pixels.data());
    glBindTexture(GL_TEXTURE_2D, 0);
}

std::vector<float> Target::readDepth() const {
    std::vector<float> depth(size_t{1} * size_.x * size_.y);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_);
    glReadPixels(0, 0, size_.x, size_.y, GL_DEPTH_COMPONENT, GL_FLOAT, depth.data());
    return depth;
}

}  // namespace sightline::gl
