#pragma once

#include <optional>

#include "render/draw_packet.h"
#include "techniques/occlusion/hiz/hiz_compute.h"
#include "techniques/occlusion/shared/visit_log.h"

namespace sightline {

/// The hierarchical Z-buffer, in two passes.
class HiZ : public Occlusion, private CommandFilter {
public:
    /// With more than `mostGpuClusters` to test, or without compute shaders, the depth is read back instead.
    explicit HiZ(uint32_t mostGpuClusters);

    void run(Traversal& traversal, DrawQueue& output) override;
    LateCounts lateCounts() override;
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
    void testOnCpu(Traversal& traversal, DrawQueue& output);
    void testOnGpu(Traversal& traversal, DrawQueue& output);
    GLuint filter(const DrawPacket& packet, const gl::Target& target) override;
    void addGpuTest(const Traversal& traversal, const LoggedVisit& cluster);

    uint32_t mostGpuClusters_;
    VisitLog log_;
    std::vector<LoggedVisit> stack_;
    std::vector<LoggedVisit> drawn_;  ///< The clusters of the first pass.
    std::vector<LoggedVisit> rest_;   ///< The nodes that it left unopened.
    size_t appeared_ = 0;
    size_t visibleClusters_ = 0;

    Pyramid pyramid_;

    std::optional<HiZCompute> compute_;
    bool ranOnGpu_ = false;
    std::vector<HiZCompute::Test> tests_;
    std::vector<uint32_t> testedEntries_;   ///< One for each test.
    std::vector<Draw> candidates_;          ///< What the second pass may draw,
    std::vector<uint32_t> candidateTests_;  ///< and the test that decides on each.
};

}  // namespace sightline
