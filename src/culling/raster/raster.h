#pragma once

#include <memory>
#include <vector>

#include "base/worker_pool.h"
#include "culling/raster/strip.h"
#include "culling/raster/strip_layout.h"
#include "prepare/side_tables.h"

namespace sightline {

struct RasterOptions {
    bool singleTriangles = true;  ///< Submit only the triangles that may win a sample, not their whole clusters.
    bool byParts =
        true;  ///< Draw each strip as soon as it is done, and mostly hidden triangles only where they may show.
    size_t threads = 0;  ///< 0 for one a core.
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
    void gather(const Scene& scene, Frame& frame);

    RasterOptions options_;
    RasterKernels kernels_ = rasterKernels();
    StripLayout layout_;
    std::vector<std::unique_ptr<Strip>> strips_;
    std::vector<double> milliseconds_;
    std::vector<std::pair<uint64_t, uint32_t>> sharedDraws_;
    WorkerPool pool_;
};

}  // namespace sightline
