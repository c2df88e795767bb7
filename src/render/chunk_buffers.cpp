#include "render/chunk_buffers.h"

#include <algorithm>
#include <cstddef>

#include "base/error.h"
#include "gl/driver.h"

namespace sightline {
namespace {

/// A page is made for all the chunks that come together, but for no more than this many vertices or indices, which
/// keeps each buffer under 1 GB and each base vertex within an int.
constexpr uint64_t kMostPageVertices = 1 << 25;
constexpr uint64_t kMostPageIndices = 1 << 27;

/// Chunks that come one by one share pages of this many vertices, and of four times as many indices.
constexpr uint64_t kLeastPageVertices = 1 << 16;

template <typename T>
void reserveItems(const gl::Buffer& buffer, uint32_t count) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(count * sizeof(T)), nullptr, GL_DYNAMIC_DRAW);
}

template <typename T>
void writeItems(const gl::Buffer& buffer, uint32_t first, const std::vector<T>& items) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferSubData(GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(first * sizeof(T)),
                    static_cast<GLsizeiptr>(items.size() * sizeof(T)), items.data());
}

/// A VertexAttributes at `offset` in each element of the bound buffer feeds three attributes, from `first` on.
void pointAtAttributes(GLuint first, GLsizei stride, size_t offset) {
    glVertexAttribPointer(first, 4, GL_BYTE, GL_TRUE, stride, gl::offset(offset + offsetof(VertexAttributes, normal)));
    glVertexAttribPointer(first + 1, 4, GL_UNSIGNED_BYTE, GL_TRUE, stride,
                          gl::offset(offset + offsetof(VertexAttributes, colour)));
    glVertexAttribPointer(first + 2, 2, GL_FLOAT, GL_FALSE, stride,
                          gl::offset(offset + offsetof(VertexAttributes, uv)));
}

}  // namespace

std::optional<uint32_t> RangeAllocator::take(uint32_t count) {
    const auto range = std::ranges::find_if(free_, [&](const Range& one) { return one.count >= count; });
    if (range == free_.end()) return std::nullopt;
    const uint32_t first = range->first;
    *range = {first + count, range->count - count};
    if (range->count == 0) free_.erase(range);
    return first;
}

void RangeAllocator::giveBack(uint32_t first, uint32_t count) {
    auto index = static_cast<size_t>(std::ranges::upper_bound(free_, first, {}, &Range::first) - free_.begin());
    free_.insert(free_.begin() + static_cast<ptrdiff_t>(index), {first, count});
    for (index = std::min(index + 1, free_.size() - 1); index > 0 && free_[index].first >= first; --index) {
        if (free_[index - 1].first + free_[index - 1].count != free_[index].first) continue;
        free_[index - 1].count += free_[index].count;
        free_.erase(free_.begin() + static_cast<ptrdiff_t>(index));
    }
}

struct ChunkBuffers::Page {
    Page(uint32_t vertexCount, uint32_t indexCount, bool moving)
        : freeVertices(vertexCount),
          freeIndices(indexCount),
          withMorphs(moving),
          bytes(vertexCount * (sizeof(vec3) + sizeof(VertexAttributes) + (moving ? sizeof(Morph) : 0)) +
                indexCount * sizeof(uint32_t)) {
        reserveItems<vec3>(positions, vertexCount);
        reserveItems<VertexAttributes>(attributes, vertexCount);
        reserveItems<uint32_t>(indices, indexCount);
        if (withMorphs) reserveItems<Morph>(morphs, vertexCount);

        glBindVertexArray(vertexArray);
        glBindBuffer(GL_ARRAY_BUFFER, positions);
        glVertexAttribPointer(kPosition, 3, GL_FLOAT, GL_FALSE, sizeof(vec3), nullptr);
        glBindBuffer(GL_ARRAY_BUFFER, attributes);
        pointAtAttributes(kNormal, sizeof(VertexAttributes), 0);
        for (GLuint attribute = kPosition; attribute <= (gl::driver().multiDrawIndirect ? kTransition : kUv);
             ++attribute) {
            glEnableVertexAttribArray(attribute);
            glVertexAttribDivisor(attribute, attribute >= kRow0 ? 1 : 0);
        }
        if (withMorphs) {
            glBindBuffer(GL_ARRAY_BUFFER, morphs);
            glVertexAttribPointer(kMorphPosition, 4, GL_FLOAT, GL_FALSE, sizeof(Morph), nullptr);
            pointAtAttributes(kMorphNormal, sizeof(Morph), offsetof(Morph, attributes));
            for (GLuint attribute = kMorphPosition; attribute <= kMorphUv; ++attribute)
                glEnableVertexAttribArray(attribute);
        }
        glBindVertexArray(0);
    }

    gl::Buffer positions;
    gl::Buffer attributes;
    gl::Buffer indices;
    gl::Buffer morphs;
    gl::VertexArray vertexArray;
    RangeAllocator freeVertices;
    RangeAllocator freeIndices;
    bool withMorphs;
    size_t bytes;
    uint32_t chunks = 0;
};

ChunkBuffers::ChunkBuffers(const World& world) : world_(world) {
    update();
}

ChunkBuffers::~ChunkBuffers() = default;

void ChunkBuffers::update() {
    if (revision_ == world_.chunkRevision()) return;
    locations_.resize(world_.chunkSlots());
    for (uint32_t chunk = 0; chunk < locations_.size(); ++chunk) {
        if (locations_[chunk].serial != 0 && locations_[chunk].serial != world_.serialOf(chunk))
            release(locations_[chunk]);
    }

    std::array<std::vector<uint32_t>, 2> homeless;  // Without morphs, and with them.
    for (uint32_t chunk = 0; chunk < locations_.size(); ++chunk) {
        bool placed = locations_[chunk].serial == world_.serialOf(chunk);
        for (uint32_t page = 0; page < pages_.size() && !placed; ++page) placed = placeInPage(chunk, page);
        if (!placed) homeless[world_.chunk(chunk).morphs.empty() ? 0 : 1].push_back(chunk);
    }
    for (const std::vector<uint32_t>& chunks : homeless) {
        if (!chunks.empty()) addPagesFor(chunks);
    }
    revision_ = world_.chunkRevision();
}

void ChunkBuffers::bind(uint32_t page, GLuint otherIndices) const {
    glBindVertexArray(pages_[page]->vertexArray);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, otherIndices != 0 ? otherIndices : GLuint{pages_[page]->indices});
}

size_t ChunkBuffers::bytes() const {
    size_t total = 0;
    for (const std::unique_ptr<Page>& page : pages_) total += page ? page->bytes : 0;
    return total;
}

void ChunkBuffers::release(Location& location) {
    std::unique_ptr<Page>& page = pages_[location.page];
    page->freeVertices.giveBack(location.firstVertex, location.vertexCount);
    page->freeIndices.giveBack(location.firstIndex, location.indexCount);
    if (--page->chunks == 0) page.reset();
    location = {};
}

/// Uploads the chunk if the page has room for it.
bool ChunkBuffers::placeInPage(uint32_t chunkIndex, uint32_t pageIndex) {
    const Chunk& chunk = world_.chunk(chunkIndex);
    Page* page = pages_[pageIndex].get();
    if (page == nullptr || page->withMorphs == chunk.morphs.empty()) return false;
    const auto vertexCount = static_cast<uint32_t>(chunk.positions.size());
    const auto indexCount = static_cast<uint32_t>(chunk.indices.size());
    const std::optional<uint32_t> firstVertex = page->freeVertices.take(vertexCount);
    if (!firstVertex) return false;
    const std::optional<uint32_t> firstIndex = page->freeIndices.take(indexCount);
    if (!firstIndex) {
        page->freeVertices.giveBack(*firstVertex, vertexCount);
        return false;
    }

    writeItems(page->positions, *firstVertex, chunk.positions);
    writeItems(page->attributes, *firstVertex, chunk.attributes);
    writeItems(page->indices, *firstIndex, chunk.indices);
    if (page->withMorphs) writeItems(page->morphs, *firstVertex, chunk.morphs);
    ++page->chunks;
    locations_[chunkIndex] = {
        world_.serialOf(chunkIndex), pageIndex, *firstVertex, *firstIndex, vertexCount, indexCount};
    return true;
}

/// As many pages as it takes. The chunks all have morphs, or none has.
void ChunkBuffers::addPagesFor(std::span<const uint32_t> chunks) {
    uint64_t vertices = 0;
    uint64_t indices = 0;
    size_t count = 0;
    for (; count < chunks.size(); ++count) {
        const Chunk& chunk = world_.chunk(chunks[count]);
        if (count > 0 && (vertices + chunk.positions.size() > kMostPageVertices ||
                          indices + chunk.indices.size() > kMostPageIndices))
            break;
        vertices += chunk.positions.size();
        indices += chunk.indices.size();
    }
    const uint64_t least = pages_.empty() ? 0 : kLeastPageVertices;
    auto page = std::make_unique<Page>(static_cast<uint32_t>(std::max(vertices, least)),
                                       static_cast<uint32_t>(std::max(indices, 4 * least)),
                                       !world_.chunk(chunks[0]).morphs.empty());
    if (glGetError() == GL_OUT_OF_MEMORY) throw GlError(world_.scene().name + " does not fit in the graphics memory");

    const auto index =
        static_cast<uint32_t>(std::ranges::find_if(pages_, [](const auto& kept) { return !kept; }) - pages_.begin());
    if (index == pages_.size()) pages_.emplace_back();
    pages_[index] = std::move(page);
    for (const uint32_t chunk : chunks.first(count)) placeInPage(chunk, index);
    if (count < chunks.size()) addPagesFor(chunks.subspan(count));
}

}  // namespace sightline
