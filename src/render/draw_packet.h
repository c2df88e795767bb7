// Draws turned into what OpenGL takes: batches of indirect commands, a batch for each state.
#pragma once

#include <span>
#include <vector>

#include "culling/draw_queue.h"
#include "gl/stream_buffer.h"
#include "gl/target.h"
#include "render/chunk_buffers.h"

namespace sightline {

enum class Selection : uint8_t {
    Solid,    ///< Opaque and alpha-tested surfaces, in the order given within each state.
    Blended,  ///< Blended surfaces, sorted back to front triangle by triangle.
    Fading,   ///< Solid surfaces that a change of level makes partly transparent. Solid leaves them out.
    All,      ///< Everything but what fades over another level, as for Solid.
};

/// Laid out as glMultiDrawElementsIndirect wants it.
struct DrawCommand {
    uint32_t indexCount = 0;
    uint32_t instanceCount = 1;
    uint32_t firstIndex = 0;
    int32_t baseVertex = 0;
    uint32_t baseInstance = 0;  ///< Its DrawRecord.
};

/// The attributes of shaders/scene.vert that hold for a whole command.
struct DrawRecord {
    std::array<vec4, 3> rows;
    uint32_t tag = 0;
    uint32_t transition = 0;

    bool operator==(const DrawRecord&) const = default;
};

DrawRecord recordOf(const Instance& instance, const View& view, uint32_t tag = 0, uint32_t transition = 0);

struct DrawBatch {
    uint32_t page = 0;
    uint32_t surface = 0;
    bool mirrored = false;
    Change change = Change::None;
    bool ownsIndices = false;  ///< Its commands index the packet's own buffer, and not their page's.
    uint32_t firstCommand = 0;
    uint32_t commandCount = 0;
};

/// Instanced commands that the GPU has written. A batch's count of them is the most that it may have.
struct IndirectDraws {
    std::span<const DrawBatch> batches;
    GLuint commands = 0;
    size_t firstCommand = 0;
    GLuint counts = 0;  ///< How many each batch really has.
    size_t firstCount = 0;
    GLuint instanceLists = 0;  ///< What their base instances index: the numbers of instances.
    GLuint instanceRows = 0;   ///< A buffer texture with the three rows of a DrawRecord for each instance.
};

/// A packet is reused from frame to frame, and then allocates nothing.
class DrawPacket {
public:
    /// Builds the commands and hands them to the driver. Neighbouring draws join into one command, and so do the
    /// instances of one run of clusters, unless the list has tags or scissors: then each solid draw has a command of
    /// its own. The packet holds until a chunk comes or goes.
    ///
    /// Sorting by state spoils the list's order. If it has few states, that order is kept among up to `mostLayers`
    /// equal parts of it.
    void load(const ChunkBuffers& chunks, const View& view, const DrawList& list, Selection selection,
              size_t mostLayers = 1);

    const std::optional<PixelRect>& scissor() const { return scissor_; }
    const std::vector<PixelRect>& scissors() const { return scissors_; }  ///< None, or one for each command.

    const std::vector<DrawBatch>& batches() const { return batches_; }
    const std::vector<DrawCommand>& commands() const { return commands_; }
    const std::vector<DrawRecord>& records() const { return records_; }  ///< One for each instance of each command.
    bool tagged() const { return tagged_; }

    /// For the batches that take only parts of their clusters.
    GLuint indexBuffer() const { return indexBuffer_; }

    // These two are filled only where the driver has multi-draw-indirect.
    GLuint recordBuffer() const { return recordBuffer_; }
    GLuint commandBuffer() const { return commandBuffer_; }
    size_t firstCommandInBuffer() const { return firstCommandInBuffer_; }

private:
    struct SortedTriangle {
        float distance;
        uint32_t instance;
        uint32_t chunk;
        uint32_t triangle;
        uint32_t draw;
    };

    bool ownsIndices(const Draw& draw) const;
    void findStates(std::span<const Draw> draws, Selection selection);
    void sortByState(size_t mostLayers);
    void countStates(size_t first, size_t end);
    void placeByState(size_t first, size_t end);
    void addInOrder(const DrawList& list);
    void prefetchIndices(const Draw& draw) const;
    void copyIndices(const Draw& draw);
    void addBackToFront(const DrawList& list);
    void add(const DrawList& list, uint32_t index, uint32_t firstIndex, uint32_t count, bool ownsIndices);
    void joinInstances();
    void upload();

    const ChunkBuffers* chunks_ = nullptr;  ///< These two only while it is being loaded.
    const View* view_ = nullptr;

    std::optional<PixelRect> scissor_;
    std::vector<PixelRect> scissors_;
    std::vector<DrawBatch> batches_;
    std::vector<DrawCommand> commands_;
    std::vector<DrawRecord> records_;
    std::vector<uint32_t> indices_;
    bool copiesWholeClusters_ = false;
    bool tagged_ = false;
    uint32_t lastInstance_ = kNone;

    std::vector<uint32_t> order_;  ///< The selected draws, by state.
    std::vector<uint32_t> stateOf_;
    std::vector<uint32_t> statePlaces_;
    std::vector<uint32_t> statesMet_;
    std::vector<std::pair<float, uint32_t>> byDepth_;  ///< The places of one cluster's triangles.
    std::vector<SortedTriangle> sorted_;
    std::vector<uint32_t> firstSorted_;  ///< For each selected draw.

    std::vector<uint32_t> joinedByHash_;
    std::vector<uint32_t> joinedInto_;
    std::vector<DrawRecord> joinedRecords_;

    gl::StreamBuffer indexBuffer_;
    gl::StreamBuffer recordBuffer_;
    gl::StreamBuffer commandBuffer_;
    size_t firstCommandInBuffer_ = 0;
};

/// Decides on the GPU which of a packet's commands are drawn.
class CommandFilter {
public:
    virtual ~CommandFilter() = default;

    /// Returns a buffer that holds the packet's commands from its start, with no instance in those to be left out. The
    /// target holds what has been drawn so far, and must be left bound. Only for drivers with multi-draw-indirect.
    virtual GLuint filter(const DrawPacket& packet, const gl::Target& target) = 0;
};

}  // namespace sightline
