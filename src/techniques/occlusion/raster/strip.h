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

    /// Starts on what may show in `pixels`, with the view and the filters of `whole`.
    void begin(Traversal& whole, const PixelRect& pixels);

    /// Goes on through all that begins within this distance. Farther nodes wait for the next call.
    void advance(float distance, const RasterKernels& kernels);

    /// Settles which of the triangles since the last call may show, for inFull() and scissored().
    void confirm(const RasterKernels& kernels);

    /// After the last advance(), completes the counts.
    void end() { traversal_.end(); }

    /// Of the nodes that wait: how far the nearest is, and their triangles.
    float nearestWaiting() const;
    uint64_t trianglesWaiting() const;

    /// The pixels in the rectangles of the alpha-tested clusters since the last confirm().
    uint64_t cutOutPixels() const { return cutOutPixels_; }

    /// Takes in the driver's own depths of the whole picture.
    void takeIn(std::span<const float> depths, const RasterKernels& kernels);

    /// The draws may be empty. The counts and removals of all strips add up to the frame's.
    const Frame& result() const { return frame_; }

    /// For each draw, whether its cluster reaches into another strip too.
    const std::vector<uint8_t>& shared() const { return shared_; }

    // What confirm() settled, in two parts: the second holds triangles that are mostly hidden, each with the pixels
    // where it may show.
    DrawList inFull() const { return {.draws = inFull_, .scissor = buffer_.pixels}; }
    DrawList scissored() const { return {.draws = scissored_, .scissors = scissors_}; }

    DepthBuffer& buffer() { return buffer_; }

    uint64_t boxesTested() const { return boxesTested_; }
    uint64_t trianglesTested() const { return trianglesTested_; }

private:
    void take(const Visit& visit, const RasterFrame& rasterFrame, const RasterKernels& kernels);
    void setScissoredApart();
    TriangleMask takeCutTriangles(const Visit& visit, Draw& draw) const;
    RasterCluster clusterOf(const Visit& visit, const Draw& draw, const PixelRect& samples, float nearest) const;

    const PerChunk<QuadTable>& quads_;
    Traversal traversal_;
    DepthBuffer buffer_;
    SeamFiller seams_;
    Frame frame_;
    std::vector<uint8_t> shared_;
    std::vector<Visit> stack_;
    VisitQueue waiting_;
    size_t confirmed_ = 0;  ///< Of the draws.
    uint64_t cutOutPixels_ = 0;
    Candidates candidates_;
    std::vector<PartlyHiddenQuad> partlyHidden_;
    std::vector<Draw> inFull_;
    std::vector<Draw> scissored_;
    std::vector<PixelRect> scissors_;
    uint64_t boxesTested_ = 0;
    uint64_t trianglesTested_ = 0;
};

}  // namespace sightline
