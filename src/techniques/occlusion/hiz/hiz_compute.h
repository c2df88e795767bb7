// The hierarchical Z-buffer's work on the GPU, for drivers with compute shaders.
#pragma once

#include <span>
#include <vector>

#include "gl/program.h"
#include "gl/target.h"
#include "render/draw_packet.h"
#include "techniques/occlusion/shared/gpu_pyramid.h"

namespace sightline {

class HiZCompute {
public:
    /// As in shaders/hiz_test.comp.
    struct Test {
        ivec2 minPixel;
        ivec2 maxPixel;
        float nearestDepth = 1;
        uint32_t command = kNone;  ///< The draw that is dropped if the box is hidden, if any.
    };

    /// Whether the driver's limits allow a picture of this size, and this many tests.
    bool allows(const ivec2& screen, uint64_t tests) const;

    GpuPyramid& pyramid() { return pyramid_; }
    const GpuPyramid& pyramid() const { return pyramid_; }

    /// Returns a buffer of the commands, in which those that failed their test draw no instance.
    GLuint cull(std::span<const Test> tests, std::span<const DrawCommand> commands);

    /// Of the commands that passed.
    LateCounts lateCounts() const;

    /// For each test, 1 if its box may be seen and 0 if not. It waits for the GPU.
    std::span<const uint32_t> fetchResults();

private:
    gl::Program test_{"hiz_test.comp"};
    GpuPyramid pyramid_;
    uint64_t mostBlockBytes_ = mostStorageBytes();
    gl::Buffer tally_;
    gl::Buffer tests_;
    gl::Buffer commands_;
    gl::Buffer results_;
    std::vector<uint32_t> fetched_;
};

}  // namespace sightline
