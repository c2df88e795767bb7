// The hierarchical Z-buffer's work on the GPU, for drivers with compute shaders.
#pragma once

#include <span>
#include <vector>

#include "gl/program.h"
#include "gl/target.h"
#include "render/draw_packet.h"
#include "techniques/occlusion/shared/pyramid.h"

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

    HiZCompute();

    /// Whether the driver's limits allow a picture of this size, and this many tests.
    bool allows(const ivec2& screen, uint64_t tests) const;

    /// From the depth that has been drawn so far.
    void buildPyramid(const gl::Target& target);

    /// Returns a buffer of the commands, in which those that failed their test draw no instance.
    GLuint cull(std::span<const Test> tests, std::span<const DrawCommand> commands);

    // These wait for the GPU.
    std::span<const uint32_t> fetchResults();  ///< For each test, 1 if its box may be seen and 0 if not.
    Pyramid fetchPyramid() const;

private:
    gl::Program fromDepth_{"hiz_reduce.comp", "FROM_DEPTH"};
    gl::Program fromLevel_{"hiz_reduce.comp"};
    gl::Program test_{"hiz_test.comp"};

    gl::Target unused_;  ///< Bound while the depth is read.
    GLint64 mostBlockBytes_ = 0;
    ivec2 screen_{0};
    Pyramid layout_;
    gl::Buffer levels_;
    gl::Buffer texels_;
    gl::Buffer tests_;
    gl::Buffer commands_;
    gl::Buffer results_;
    std::vector<uint32_t> fetched_;
};

}  // namespace sightline
