// Owning handles to OpenGL objects. Each is made with its handle, and needs the context until it is destroyed.
#pragma once

#include <glad/gl.h>

#include <cstddef>
#include <iterator>
#include <utility>

namespace sightline::gl {

template <auto* Generate, auto* Delete>
class Object {
public:
    Object() { (*Generate)(1, &name_); }
    Object(Object&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
    Object& operator=(Object&& other) noexcept {
        std::swap(name_, other.name_);
        return *this;
    }
    ~Object() {
        if (name_ != 0) (*Delete)(1, &name_);
    }

    operator GLuint() const { return name_; }

private:
    GLuint name_ = 0;
};

using Buffer = Object<&glGenBuffers, &glDeleteBuffers>;
using Framebuffer = Object<&glGenFramebuffers, &glDeleteFramebuffers>;
using Query = Object<&glGenQueries, &glDeleteQueries>;
using Sampler = Object<&glGenSamplers, &glDeleteSamplers>;
using Texture = Object<&glGenTextures, &glDeleteTextures>;
using VertexArray = Object<&glGenVertexArrays, &glDeleteVertexArrays>;

/// A byte offset into a bound buffer, in the form that OpenGL takes it.
inline const void* offset(size_t bytes) {
    return reinterpret_cast<const void*>(bytes);
}

/// Gives a buffer new storage holding a contiguous range. It disturbs no binding that draws use.
template <typename Range>
void fill(const Buffer& buffer, const Range& range, GLenum usage = GL_STATIC_DRAW) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(std::size(range) * sizeof(*std::data(range))),
                 std::data(range), usage);
}

/// A buffer for data that is written once and drawn at once. Each write goes behind the last, and a full buffer gets
/// fresh storage, so no write touches what the GPU may still be reading, and none waits.
class StreamBuffer {
public:
    /// Returns the index of the first element, counted in elements from the start of the buffer.
    /// A write may end the life of the earlier ones, for draws that are not yet issued.
    template <typename Range>
    size_t write(const Range& range) {
        return writeBytes(std::data(range), std::size(range), sizeof(*std::data(range)));
    }

    operator GLuint() const { return buffer_; }

private:
    size_t writeBytes(const void* data, size_t count, size_t stride);

    Buffer buffer_;
    size_t capacity_ = 0;
    size_t used_ = 0;
};

}  // namespace sightline::gl
