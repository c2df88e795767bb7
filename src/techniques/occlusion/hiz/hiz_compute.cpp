#include "techniques/occlusion/hiz/hiz_compute.h"

#include <algorithm>

namespace sightline {
namespace {

// The bindings and the size of a work group in shaders/hiz_test.comp.
enum Binding : GLuint { kTests = 2, kCommands, kResults, kTally };
constexpr size_t kTestGroupSize = 64;

}  // namespace

bool HiZCompute::allows(const ivec2& screen, uint64_t tests) const {
    return std::max<uint64_t>(GpuPyramid::mostBytesFor(screen), sizeof(Test) * tests) <= mostBlockBytes_ &&
           tests <= kMostWorkGroups * kTestGroupSize;
}

GLuint HiZCompute::cull(std::span<const Test> tests, std::span<const DrawCommand> commands) {
    fetched_.resize(tests.size());
    gl::fill(tally_, std::array<uint32_t, 2>{}, GL_STREAM_COPY);
    if (tests.empty()) return commands_;

    const DrawCommand unused;  // A block that a shader declares must have storage behind it.
    gl::fill(tests_, tests, GL_STREAM_DRAW);
    gl::fill(commands_, commands.empty() ? std::span(&unused, 1) : commands, GL_STREAM_DRAW);
    gl::allocate(results_, tests.size() * sizeof(uint32_t), GL_STREAM_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, kTests, tests_);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, kCommands, commands_);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, kResults, results_);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, kTally, tally_);

    test_.use();
    test_.set<"testCount">(static_cast<uint32_t>(tests.size()));
    test_.set<"levelCount">(pyramid_.levelCount());
    glDispatchCompute(static_cast<GLuint>((tests.size() + kTestGroupSize - 1) / kTestGroupSize), 1, 1);
    // For the indirect draws, the fetch, and the next frame's writes to the pyramid.
    glMemoryBarrier(GL_COMMAND_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT);
    return commands_;
}

std::span<const uint32_t> HiZCompute::fetchResults() {
    gl::fetch(results_, std::span(fetched_));
    return fetched_;
}

LateCounts HiZCompute::lateCounts() const {
    return [read = readLater<std::array<uint32_t, 2>>(tally_)](Counts& counts) {
        const auto [triangles, clusters] = read();
        counts.trianglesDrawn += triangles;
        counts.clustersDrawn += clusters;
    };
}

}  // namespace sightline
