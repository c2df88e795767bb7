#include "gl/stream_buffer.h"

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "gl/driver.h"

namespace sightline::gl {
namespace {

char* mapForWriting(size_t offset, size_t bytes, GLbitfield how) {
    void* const mapped =
        glMapBufferRange(GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(offset), static_cast<GLsizeiptr>(bytes), how);
    if (mapped == nullptr) throw GlError("the OpenGL driver is out of memory");
    return static_cast<char*>(mapped);
}

}  // namespace

/// Without persistent buffers, the driver itself swaps in fresh storage.
void StreamBuffer::renew(size_t capacity) {
    used_ = 0;
    if (!driver().persistentBuffers) {
        allocate(current_.buffer, capacity, GL_STREAM_DRAW);
        current_.capacity = capacity;
        return;
    }
    current_.lastUse.emplace();
    full_.push_back(std::exchange(current_, {}));
    std::erase_if(full_, [&](const Block& block) { return block.capacity < capacity; });
    if (!full_.empty() && full_.front().lastUse.has_value() && full_.front().lastUse->passed()) {
        current_ = std::move(full_.front());
        full_.erase(full_.begin());
        return;
    }
    constexpr GLbitfield kForGood = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    glBindBuffer(GL_COPY_WRITE_BUFFER, current_.buffer);
    glBufferStorage(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(capacity), nullptr, kForGood);
    current_.mapped = mapForWriting(0, capacity, kForGood);
    current_.capacity = capacity;
}

size_t StreamBuffer::writeBytes(const void* data, size_t count, size_t stride) {
    constexpr size_t kLeastCapacity = 1 << 20;
    const size_t bytes = count * stride;
    if (bytes == 0) return 0;
    if ((used_ + stride - 1) / stride * stride + bytes > current_.capacity) {
        renew(bytes > current_.capacity ? std::max(bytes + bytes / 2, kLeastCapacity) : current_.capacity);
    }
    const size_t first = (used_ + stride - 1) / stride;
    used_ = first * stride + bytes;
    if (current_.mapped != nullptr) {
        std::memcpy(current_.mapped + first * stride, data, bytes);
    } else {
        glBindBuffer(GL_COPY_WRITE_BUFFER, current_.buffer);
        std::memcpy(mapForWriting(first * stride, bytes,
                                  GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_UNSYNCHRONIZED_BIT),
                    data, bytes);
        glUnmapBuffer(GL_COPY_WRITE_BUFFER);
    }
    return first;
}

}  // namespace sightline::gl
