#pragma once

#include <memory>
#include <vector>

#include "base/worker_pool.h"
#include "culling/raster/strip.h"
#include "prepare/side_tables.h"

namespace sightline {

struct RasterOptions {
    bool singleTriangles = true;  ///< Submit only the triangles that may win a sample, not their whole clusters.
    bool glimpses = true;  ///< Draw large triangles that are mostly hidden last, and only where they may show.
    size_t threads = 0;           ///< 0 for one a core.
};

/// Occlusion culling by a rasteriser on the CPU, at the picture's full size. Everything opaque is an occluder.
class RasterOcclusion : public Occlusion {
public:
    RasterOcclusion(const Hierarchy& hierarchy, SideTables& sideTables, const RasterOptions& options);

    void run(Traversal& traversal, Canvas& canvas) override;

    std::vector<Figure> figures() const override;
    std::vector<std::string> sketchNames() const override { return {"CPU depth buffer"}; }
    void sketch(std::string_view name, SketchLayer& layer) const override;

private:
    void placeBorders();
    void rebalance();
    PixelRect pixelsOf(size_t strip) const;
    void gather(Frame& frame);
    void findGlimpses(Frame& frame);

    RasterOptions options_;
    RasterKernels kernels_ = rasterKernels();
    ivec2 size_{0};
    std::vector<std::unique_ptr<Strip>> strips_;
    std::vector<double> shares_;  ///< Of the screen's width, for each strip.
    std::vector<int> borders_;    ///< In tiles; one more than the strips in use.
    std::vector<std::pair<uint64_t, uint32_t>> sharedDraws_;
    std::vector<Draw> inFull_;  ///< The frame's draws without their glimpses.
    std::vector<Glimpse> glimpses_;
    WorkerPool pool_;
};

}  // namespace sightline
