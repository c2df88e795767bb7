#pragma once

#include <vector>

#include "culling/raster/seams.h"
#include "culling/traversal.h"

namespace sightline {

/// One task of `raster`: a traversal of its own, and a buffer for some whole columns of tiles, so that
/// threads never wait for each other.
class alignas(64) Strip {
public:
    Strip(const Hierarchy& hierarchy, const QuadTable& quads) : quads_(quads), traversal_(hierarchy) {}

    /// Finds what may show in `pixels`, with the view and the filters of `whole`.
    void run(Traversal& whole, const PixelRect& pixels, const RasterKernels& kernels);

    /// The draws may be empty. The counts and removals of all strips add up to the frame's.
    const Frame& result() const { return frame_; }

    /// For each draw, whether its cluster reaches into another strip too.
    const std::vector<uint8_t>& shared() const { return shared_; }

    // The draws again, in two parts.
    const std::vector<Draw>& inFull() const { return inFull_; }
    const std::vector<Glimpse>& glimpses() const { return glimpses_; }

    DepthBuffer& buffer() { return buffer_; }

    uint64_t boxesTested() const { return boxesTested_; }
    uint64_t trianglesTested() const { return trianglesTested_; }

private:
    void setGlimpsesApart(const PixelRect& pixels);
    RasterCluster clusterOf(const Visit& visit, const Draw& draw) const;

    const QuadTable& quads_;
    Traversal traversal_;
    DepthBuffer buffer_;
    SeamMender seams_;
    Frame frame_;
    std::vector<uint8_t> shared_;
    std::vector<Visit> stack_;
    std::vector<ScreenQuad> candidates_;
    std::vector<Sighting> sightings_;
    std::vector<Draw> inFull_;
    std::vector<Glimpse> glimpses_;
    uint64_t boxesTested_ = 0;
    uint64_t trianglesTested_ = 0;
};

}  // namespace sightline
