// Owning handles to OpenGL objects. Each is made with its handle, and needs the context until it is destroyed.
#pragma once

#include <glad/gl.h>

#include <cstddef>
#include <iterator>
#include <memory>
#include <span>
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

/// The same with no contents.
void allocate(const Buffer& buffer, size_t bytes, GLenum usage = GL_DYNAMIC_COPY);

/// Reads a buffer from its start. It waits for whatever the GPU has yet to write there.
template <typename T>
void fetch(const Buffer& buffer, std::span<T> out) {
    if (out.empty()) return;
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, static_cast<GLsizeiptr>(out.size_bytes()), out.data());
}

/// From the start of one buffer to that of another, on the GPU.
void copy(const Buffer& from, const Buffer& to, size_t bytes);

/// The time of a GL_TIMESTAMP query, in nanoseconds. It waits until the GPU has got there.
GLint64 stampOf(const Query& query);

double millisecondsBetween(GLint64 from, GLint64 to);

/// A place in the stream of commands.
class Fence {
public:
    Fence() : sync_(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0)) {}

    /// Whether the GPU has finished all before it. This does not wait.
    bool passed() const { return waitAtMost(0); }
    void wait() const;

private:
    struct Deleter {
        void operator()(GLsync sync) const { glDeleteSync(sync); }
    };

    bool waitAtMost(GLuint64 nanoseconds) const;

    std::unique_ptr<std::remove_pointer_t<GLsync>, Deleter> sync_;
};

/// For whoever measures. No frame waits so.
void waitForGpu();

}  // namespace sightline::gl
