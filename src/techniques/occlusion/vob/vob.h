#pragma once

#include "culling/visit_queue.h"
#include "techniques/occlusion/shared/proxies.h"
#include "techniques/occlusion/shared/query_policy.h"

namespace sightline {

/// The virtual occlusion buffer: an occlusion query made of the stencil buffer. The target must have one.
class VirtualOcclusionBuffer : public Occlusion {
public:
    /// Only one row in `step` is read, which is lossy above 1.
    VirtualOcclusionBuffer(const QueryPolicy& policy, int step) : policy_(policy), step_(step) {}

    void run(Traversal& traversal, DrawQueue& output) override;

    std::vector<Figure> figures() const override { return {{"pixels_read", static_cast<double>(pixelsRead_)}}; }
    std::vector<std::string> sketchNames() const override { return {"Virtual occlusion buffer"}; }
    void sketch(std::string_view name, SketchLayer& layer) const override;

private:
    struct Volume {
        Visit visit;
        PixelRect pixels;
        uint8_t mark = 0;
    };

    void gatherVolumes(Traversal& traversal);
    void drawVolumes();
    bool leftItsMark(const Volume& volume);
    bool rowsHoldMark(const Volume& volume, int firstRow, int rows);
    void open(Traversal& traversal, const Visit& visit);

    QueryPolicy policy_;
    int step_;
    Proxies proxies_;
    VisitQueue queue_;
    std::vector<Volume> volumes_;
    uint8_t lastMark_ = 0;

    ivec2 screen_{0};
    std::vector<uint8_t> stencil_;  ///< The screen, as far as it has been read in this frame.
    uint64_t pixelsRead_ = 0;
};

}  // namespace sightline
