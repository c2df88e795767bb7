#pragma once

#include <optional>
#include <vector>

#include "gl/objects.h"

namespace sightline::gl {

/// For data that is written once and drawn at once. Each write goes behind the last, and no write touches what the GPU
/// may still be reading, so none waits. Where the driver allows, the memory stays mapped.
class StreamBuffer {
public:
    /// Returns the index of the first element, counted in elements from the start of the buffer.
    /// A write may end the life of the earlier ones, for draws that are not yet issued.
    template <typename Range>
    size_t write(const Range& range) {
        return writeBytes(std::data(range), std::size(range), sizeof(*std::data(range)));
    }

    /// The one that the last write went to.
    operator GLuint() const { return current_.buffer; }

private:
    struct Block {
        Buffer buffer;
        size_t capacity = 0;
        char* mapped = nullptr;
        std::optional<Fence> lastUse;
    };

    size_t writeBytes(const void* data, size_t count, size_t stride);
    void renew(size_t capacity);

    Block current_;
    std::vector<Block> full_;  ///< Oldest first.
    size_t used_ = 0;
};

}  // namespace sightline::gl
