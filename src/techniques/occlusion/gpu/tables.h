// The world in the buffers that shaders/gpu*.comp read. Each has room for the worst case, in which every cluster of
// every instance is drawn, so none can overflow.
#pragma once

#include <array>
#include <vector>

#include "render/draw_packet.h"
#include "spatial/per_chunk.h"
#include "techniques/occlusion/gpu/parts.h"

namespace sightline {

/// The stages whose tests the shaders make, in the order of their verdicts.
inline constexpr std::array kGpuStages = {Stage::Frustum, Stage::Detail, Stage::Backface};

// These two are as in shaders/gpu.glsl.

struct GpuItem {
    uint32_t instance = 0;
    uint32_t node = 0;
    uint32_t verdict = 0;  ///< Into kGpuStages, or past its end if it was kept.
    uint32_t visible = 0;
    uint32_t drawn = 0;
    std::array<uint32_t, 3> removed{};
};

struct GpuTally {
    std::array<uint32_t, 6> groups = {0, 1, 1, 0, 1, 1};
    std::array<uint32_t, 2> listed{};
    std::array<uint32_t, 3> trianglesRemoved{};
    std::array<uint32_t, 3> clustersRemoved{};
    uint32_t trianglesInside = 0;
    uint32_t clustersInside = 0;
    uint32_t trianglesDrawn = 0;
    std::array<uint32_t, 2> clustersDrawn{};
    uint32_t clustersTested = 0;
    uint32_t commandCount = 0;
    uint32_t stillInView = 0;
    uint32_t visibleNow = 0;
};

/// The bindings of the storage buffers, after the two of the pyramid.
enum class GpuBuffer : GLuint {
    Items = 2,
    Work,
    Instances,
    Nodes,
    Rows,
    Slots,
    InstanceLists,
    Batches,
    Commands,
    CommandCounts,
    End
};

class GpuTables {
public:
    /// An item, as the CPU knows it.
    struct Place {
        uint32_t instance = 0;
        uint32_t part = 0;
    };

    /// Whether the driver's limits allow the tables of this world.
    static bool fit(const World& world, const PerChunk<ChunkParts>& parts);

    /// Throws GlError if the memory does not.
    GpuTables(const ChunkBuffers& chunks, const PerChunk<ChunkParts>& parts);

    /// Uploads the transforms that have changed. False if more has, and the tables must be made anew.
    bool follow(const World& world);

    /// Binds the buffers, and clears the tally.
    void beginFrame() const;

    /// The commands of the first or the second pass.
    IndirectDraws drawsOf(uint32_t pass) const;

    const gl::Buffer& operator[](GpuBuffer which) const { return buffers_[static_cast<size_t>(which)]; }
    const std::vector<Place>& places() const { return places_; }
    const std::vector<uint32_t>& itemsWithBlended() const { return itemsWithBlended_; }
    uint32_t batchCount() const { return static_cast<uint32_t>(batches_.size()); }
    uint32_t slotCount() const { return slotCount_; }

private:
    struct GpuInstance {
        std::array<vec4, 3> rows{};
        uint32_t mirrored = 0;
        std::array<uint32_t, 3> padding{};

        bool operator==(const GpuInstance&) const = default;
    };

    static GpuInstance gpuInstanceOf(const Instance& instance);
    std::vector<uint32_t> uploadChunks(const ChunkBuffers& chunks, const PerChunk<ChunkParts>& parts);
    void uploadInstances(const World& world, const PerChunk<ChunkParts>& parts,
                         const std::vector<uint32_t>& firstNodes);

    std::array<gl::Buffer, static_cast<size_t>(GpuBuffer::End)> buffers_;
    gl::Buffer emptyTally_;
    gl::Texture rowsTexture_;
    std::vector<GpuInstance> instances_;
    std::vector<Place> places_;
    std::vector<uint32_t> itemsWithBlended_;
    std::vector<DrawBatch> batches_;
    uint32_t slotCount_ = 0;
    uint64_t revision_;
    uint64_t layoutRevision_;
    uint64_t chunkRevision_;
};

}  // namespace sightline
