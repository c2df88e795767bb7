#pragma once

#include <memory>

#include "culling/technique.h"
#include "techniques/occlusion/gpu/kernels.h"

namespace sightline {

/// The whole of culling in compute shaders. It makes nothing before its first frame, since `auto` may never try it.
class GpuCulling : public Occlusion, private DrawSource, private CommandFilter {
public:
    explicit GpuCulling(const Hierarchy& hierarchy) : hierarchy_(hierarchy) {}

    bool begin(const View& view) override;
    void run(Traversal& traversal, DrawQueue& output) override;
    LateCounts lateCounts() override;
    void settle(Frame& frame) override;

    std::string status() const override { return std::string(status_); }
    std::vector<Figure> figures() const override;
    std::vector<std::string> sketchNames() const override { return {"Depth pyramid"}; }
    void sketch(std::string_view name, SketchLayer& layer) const override;

private:
    void drawWith(SceneRenderer& renderer) override;
    GLuint filter(const DrawPacket& packet, const gl::Target& target) override;
    void listBlended(const View& view);
    void settleItem(const GpuItem& item, const GpuTables::Place& place, Frame& frame) const;

    Hierarchy hierarchy_;
    PerChunk<ChunkParts> parts_;
    std::pair<uint64_t, uint64_t> revisions_{UINT64_MAX,
                                             0};  ///< Of the layout and the chunks, when they last fitted or not.
    bool fits_ = false;
    uint64_t mostBytes_ = 0;
    std::string_view status_;
    std::unique_ptr<GpuKernels> kernels_;
    std::unique_ptr<GpuTables> tables_;

    float leastPixels_ = 0;
    PerStage<bool> switchedOn_;
    std::vector<Draw> blended_;
    std::vector<uint32_t> blendedTags_;
    DrawList blendedList_;
};

}  // namespace sightline
