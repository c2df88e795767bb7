// A world's chunks on the GPU. Each is uploaded and dropped by itself, into pages that many share, so that one
// multi-draw can take clusters of any of them.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "gl/objects.h"
#include "spatial/world.h"

namespace sightline {

/// The locations in shaders/scene.vert.
enum Attribute : GLuint {
    kPosition,
    kNormal,
    kColour,
    kUv,
    kRow0,
    kTag = kRow0 + 3,
    kTransition,
    kMorphPosition,
    kMorphNormal,
    kMorphColour,
    kMorphUv
};

/// Hands out runs of a fixed range, first fit, and joins them again when they come back.
class RangeAllocator {
public:
    explicit RangeAllocator(uint32_t size) : free_{{0, size}} {}

    std::optional<uint32_t> take(uint32_t count);
    void giveBack(uint32_t first, uint32_t count);

private:
    struct Range {
        uint32_t first;
        uint32_t count;
    };

    std::vector<Range> free_;  ///< In order.
};

class ChunkBuffers {
public:
    struct Location {
        uint64_t serial = 0;  ///< Of the chunk that is there; 0 for none.
        uint32_t page = 0;
        uint32_t firstVertex = 0;
        uint32_t firstIndex = 0;
        uint32_t vertexCount = 0;
        uint32_t indexCount = 0;
    };

    explicit ChunkBuffers(const World& world);
    ~ChunkBuffers();

    /// Uploads the chunks that have come, and frees the room of those that have gone. It returns at once if there are
    /// none. Throws GlError if they do not fit.
    void update();

    const World& world() const { return world_; }
    const Location& locationOf(uint32_t chunk) const { return locations_[chunk]; }
    uint32_t pageCount() const { return static_cast<uint32_t>(pages_.size()); }

    /// Binds a page's vertex array, with its own indices or with those in another buffer.
    void bind(uint32_t page, GLuint otherIndices = 0) const;

    /// Of the pages, used or not.
    size_t bytes() const;

private:
    struct Page;

    void release(Location& location);
    bool placeInPage(uint32_t chunk, uint32_t page);
    void addPagesFor(std::span<const uint32_t> chunks);

    const World& world_;
    uint64_t revision_ = 0;
    std::vector<Location> locations_;
    std::vector<std::unique_ptr<Page>> pages_;  ///< Null where one was dropped.
};

}  // namespace sightline
