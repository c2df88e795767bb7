#pragma once

#include <vector>

#include "culling/visit_queue.h"
#include "spatial/per_chunk.h"
#include "techniques/occlusion/raster/seams.h"

namespace sightline {

/// One task of `raster`: a traversal of its own, and a buffer for some whole columns of tiles, so that
/// threads never wait for each other.
class alignas(64) Strip {
public:
    Strip(const Hierarchy& hierarchy, const PerChunk<QuadTable>& quads) : quads_(quads), traversal_(hierarchy) {}

    /// Starts on what may show in `pixels`, with the view and the filters of `whole`. `room` is for its buffer.
    void begin(Traversal& whole, const PixelRect& pixels, std::span<DepthBuffer::Block> room);

    /// Goes on, and settles inFull() and scissored(). With `readsBack` it may stop early, once it holds so many
    /// cut-outs that they should be drawn, and readBack() called, before it goes further.
    void cull(const RasterKernels& kernels, bool readsBack);
    bool finished() const { return waiting_.empty(); }

    /// Fetches the driver's own depths where the last cut-outs were drawn. The next cull() takes them in.
    void readBack(DrawQueue& output);

    /// The draws may be empty. The counts and removals of all strips add up to the frame's.
    const Frame& result() const { return frame_; }

    /// For each draw, whether its cluster reaches into another strip too.
    const std::vector<uint8_t>& shared() const { return shared_; }

    // What cull() settled, in two parts: the second holds triangles that are mostly hidden, each with the pixels
    // where it may show.
    DrawList inFull() const { return {.draws = inFull_, .scissor = buffer_.pixels}; }
    DrawList scissored() const { return {.draws = scissored_, .scissors = scissors_}; }

    DepthBuffer& buffer() { return buffer_; }

    uint64_t boxesTested() const { return boxesTested_; }
    uint64_t trianglesTested() const { return trianglesTested_; }

private:
    /// A node whose box may cover a sample of the strip.
    struct Projected : Visit {
        PixelRect onScreen;
        float nearestDepth = 0;
    };

    bool advanceByLayers(const RasterKernels& kernels);
    void advance(float distance, const RasterKernels& kernels);
    void reach(float distance, const RasterKernels& kernels);
    void stackChildren();
    void queueStacked(size_t first);
    uint64_t trianglesWaiting() const;
    void confirm(const RasterKernels& kernels);
    void take(const Projected& visit, const RasterFrame& rasterFrame, const RasterKernels& kernels);
    void setScissoredApart();
    TriangleMask takeCutTriangles(const Visit& visit, Draw& draw) const;
    std::span<const QuadGroup> groupsOfNext() const;
    RasterCluster clusterOf(const Visit& visit, const Draw& draw, const PixelRect& samples, float nearest) const;

    const PerChunk<QuadTable>& quads_;
    Traversal traversal_;
    DepthBuffer buffer_;
    SeamFiller seams_;
    Frame frame_;
    std::vector<uint8_t> shared_;
    std::vector<Visit> children_;
    std::vector<Projected> stack_;
    NearestFirst<Projected> waiting_;
    size_t confirmed_ = 0;  ///< Of the draws.
    float layerEnd_ = 0;

    // Of the cut-outs since the last read-back: the sum of their clusters' rectangles, and one around them all.
    int64_t cutOutPixels_ = 0;
    PixelRect cutOutBounds_;
    std::span<const float> depths_;  ///< From readBack().

    Candidates candidates_;
    std::vector<PartlyHiddenQuad> partlyHidden_;
    std::vector<Draw> inFull_;
    std::vector<Draw> scissored_;
    std::vector<PixelRect> scissors_;
    uint64_t boxesTested_ = 0;
    uint64_t trianglesTested_ = 0;
};

}  // namespace sightline
