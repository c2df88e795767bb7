#pragma once

#include <memory>
#include <vector>

#include "base/worker_pool.h"
#include "culling/side_tables.h"
#include "techniques/occlusion/raster/strip.h"
#include "techniques/occlusion/raster/strip_layout.h"

namespace sightline {

struct RasterOptions {
    bool singleTriangles = true;  ///< Submit only the triangles that may win a sample, not their whole clusters.
    bool byParts =
        true;  ///< Draw each strip as soon as it is done, and mostly hidden triangles only where they may show.
    bool readBack = true;  ///< Let alpha-tested surfaces hide, by the depth that the driver gave them.
    size_t threads = 0;    ///< 0 for one a core.
};

/// Occlusion culling by a rasteriser on the CPU, at the picture's full size. Everything opaque is an occluder.
class RasterOcclusion : public Occlusion {
public:
    RasterOcclusion(const Hierarchy& hierarchy, SideTables& sideTables, WorkerPool& workers,
                    const RasterOptions& options);

    void update() final;

    void run(Traversal& traversal, DrawQueue& output) override;

    std::vector<Figure> figures() const override;
    std::vector<std::string> sketchNames() const override { return {"CPU depth buffer"}; }
    void sketch(std::string_view name, SketchLayer& layer) const override;

private:
    void shareOutBlocks();
    void gather(Frame& frame);
    void findSky(SkyArea& sky, const ivec2& screen) const;
    void widenToClusters(Traversal& traversal) const;

    Hierarchy hierarchy_;
    RasterOptions options_;
    PerChunk<QuadTable>& quads_;
    RasterKernels kernels_ = rasterKernels();
    bool anyCutOuts_;
    size_t threads_ = 0;
    StripLayout layout_{1};
    std::vector<std::unique_ptr<Strip>> strips_;
    std::vector<DepthBuffer::Block> blocks_;
    std::vector<std::span<DepthBuffer::Block>> rooms_;  ///< Each strip's part of `blocks_`.
    std::vector<size_t> unfinished_;                    ///< Of the strips.
    std::vector<double> milliseconds_;
    std::vector<std::pair<uint64_t, uint32_t>> sharedDraws_;
    WorkerPool& sharedPool_;
    std::unique_ptr<WorkerPool> ownPool_;  ///< Only if the options name a number of threads.
};

}  // namespace sightline
