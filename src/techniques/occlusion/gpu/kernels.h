// The compute shaders of `gpu`, in the order of a frame. They work on the tables that are bound.
#pragma once

#include "techniques/occlusion/gpu/tables.h"
#include "techniques/occlusion/shared/gpu_pyramid.h"

namespace sightline {

/// The planes of the frustum, relative to the eye, with unit normals that point inwards.
std::array<vec4, kFrustumPlanes> unitPlanesOf(const View& view);

class GpuKernels {
public:
    /// Whatever covers fewer than `leastPixels` is too small.
    void begin(const GpuTables& tables, const View& view, float leastPixels);

    // Each leaves the commands of its pass ready to be drawn.
    void chooseLikelyVisible(const GpuTables& tables);
    void testTheRest(const GpuTables& tables, const gl::Target& target);

    /// Returns a buffer of the packet's commands, in which those of culled clusters draw no instance. A tag is 32 times
    /// a cluster's item, plus its place there.
    GLuint filterBlended(const DrawPacket& packet);

    const GpuPyramid& pyramid() const { return pyramid_; }

private:
    void makeCommands(const GpuTables& tables, uint32_t pass);

    std::array<gl::Program, 2> items_{gl::Program("gpu_items.comp"), gl::Program("gpu_items.comp", "SECOND_PASS")};
    std::array<gl::Program, 2> clusters_{gl::Program("gpu_clusters.comp"),
                                         gl::Program("gpu_clusters.comp", "SECOND_PASS")};
    gl::Program afterJump_{"gpu_clusters.comp", "AFTER_JUMP"};
    gl::Program commands_{"gpu_commands.comp"};
    gl::Program blended_{"gpu_blended.comp"};
    GpuPyramid pyramid_;
    gl::Buffer view_;
    gl::Buffer blendedCommands_;
    std::vector<DrawCommand> tagged_;
};

}  // namespace sightline
