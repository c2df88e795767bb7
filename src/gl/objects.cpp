#include "gl/objects.h"

#include <algorithm>
#include <cstring>

#include "base/error.h"

namespace sightline::gl {

size_t StreamBuffer::writeBytes(const void* data, size_t count, size_t stride) {
    constexpr size_t kLeastCapacity = 1 << 20;
    const size_t bytes = count * stride;
    if (bytes == 0) return 0;

    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer_);
    size_t first = (used_ + stride - 1) / stride;
    if (first * stride + bytes > capacity_) {
        capacity_ = std::max({capacity_, bytes + bytes / 2, kLeastCapacity});
        glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(capacity_), nullptr, GL_STREAM_DRAW);
        first = 0;
    }
    void* mapped =
        glMapBufferRange(GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(first * stride), static_cast<GLsizeiptr>(bytes),
                         GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_UNSYNCHRONIZED_BIT);
    if (mapped == nullptr) {
        capacity_ = 0;
        throw GlError("the OpenGL driver is out of memory");
    }
    std::memcpy(mapped, data, bytes);
    glUnmapBuffer(GL_COPY_WRITE_BUFFER);
    used_ = first * stride + bytes;
    return first;
}

}  // namespace sightline::gl
