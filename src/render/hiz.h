#pragma once

#include <optional>

#include "culling/visit_log.h"
#include "render/depth_readback.h"
#include "render/draw_packet.h"
#include "render/hiz_compute.h"

namespace sightline {

class SceneRenderer;

/// The hierarchical Z-buffer, in two passes.
class HiZ : public Occlusion {
public:
    /// With more than `mostGpuClusters` to test, or without compute shaders, the depth is read back instead.
    HiZ(SceneRenderer& renderer, uint32_t mostGpuClusters);

    void run(Traversal& traversal, Canvas& canvas) override;
    void settle(Frame& frame) override;

    std::string status() const override;
    std::vector<Figure> figures() const override;
    std::vector<std::string> sketchNames() const override { return {"Depth pyramid"}; }
    void sketch(std::string_view name, SketchLayer& layer) const override;

private:
    void rememberGpuResults();
    void markVisible(uint32_t clusterEntry);
    size_t drawLikelyVisible(Traversal& traversal, float largeShare);
    bool fitsGpu(const Traversal& traversal) const;
    void testOnCpu(Traversal& traversal, Canvas& canvas);
    void testOnGpu(Traversal& traversal, Canvas& canvas);
    void addGpuTest(const Traversal& traversal, const LoggedVisit& cluster);

    SceneRenderer& renderer_;
    uint32_t mostGpuClusters_;
    VisitLog log_;
    std::vector<LoggedVisit> stack_;
    std::vector<LoggedVisit> drawn_;  ///< The clusters of the first pass.
    std::vector<LoggedVisit> rest_;   ///< The nodes that it left unopened.
    size_t appeared_ = 0;
    size_t visibleClusters_ = 0;

    Pyramid pyramid_;
    DepthReadback readback_;

    std::optional<HiZCompute> compute_;
    bool ranOnGpu_ = false;
    std::vector<HiZCompute::Test> tests_;
    std::vector<uint32_t> testedEntries_;   ///< One for each test.
    std::vector<Draw> candidates_;          ///< What the second pass may draw,
    std::vector<uint32_t> candidateTests_;  ///< and the test that decides on each.
    DrawPacket packet_;
};

}  // namespace sightline
