#include "techniques/occlusion/hiz/hiz_compute.h"

#include <algorithm>

namespace sightline {
namespace {

// The bindings and the sizes of work groups in shaders/hiz*.
enum Binding : GLuint { kLevels, kTexels, kTests, kCommands, kResults };
constexpr int kReduceGroupSide = 8;
constexpr size_t kTestGroupSize = 64;

/// The least that OpenGL promises.
constexpr uint64_t kMostGroups = 65535;

void allocate(const gl::Buffer& buffer, size_t bytes, GLenum usage) {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(bytes), nullptr, usage);
}

template <typename T>
void fetch(const gl::Buffer& buffer, std::span<T> out) {
    if (out.empty()) return;
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, static_cast<GLsizeiptr>(out.size_bytes()), out.data());
}

}  // namespace

HiZCompute::HiZCompute() {
    glGetInteger64v(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &mostBlockBytes_);
}

bool HiZCompute::allows(const ivec2& screen, uint64_t tests) const {
    // The pyramid has at most a texel for every other pixel.
    const uint64_t bytes = std::max(sizeof(float) * screen.x * screen.y / 2, sizeof(Test) * tests);
    return bytes <= static_cast<uint64_t>(mostBlockBytes_) && tests <= kMostGroups * kTestGroupSize;
}

void HiZCompute::buildPyramid(const gl::Target& target) {
    if (screen_ != target.size()) {
        screen_ = target.size();
        unused_.resize({1, 1});
        layout_.resize(screen_);
        gl::fill(levels_, layout_.levels());
        allocate(texels_, layout_.texels().size_bytes(), GL_DYNAMIC_COPY);
    }
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, kLevels, levels_);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, kTexels, texels_);

    // Reading a texture that is attached to the draw framebuffer is undefined, even while nothing is drawn. A dispatch
    // is a rendering command, and may fail without a complete framebuffer, which 0 is not where there is no window.
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, unused_.framebuffer());
    glBindTexture(GL_TEXTURE_2D, target.depthTexture());
    for (size_t level = 0; level < layout_.levels().size(); ++level) {
        const gl::Program& program = level == 0 ? fromDepth_ : fromLevel_;
        program.use();
        program.set<"level">(static_cast<int>(level));
        const ivec2 groups = (layout_.levels()[level].size + kReduceGroupSide - 1) / kReduceGroupSide;
        glDispatchCompute(groups.x, groups.y, 1);
        glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT);
    }
    glBindTexture(GL_TEXTURE_2D, 0);
    target.bind();
}

GLuint HiZCompute::cull(std::span<const Test> tests, std::span<const DrawCommand> commands) {
    fetched_.resize(tests.size());
    if (tests.empty()) return commands_;

    const DrawCommand unused;  // A block that a shader declares must have storage behind it.
    gl::fill(tests_, tests, GL_STREAM_DRAW);
    gl::fill(commands_, commands.empty() ? std::span(&unused, 1) : commands, GL_STREAM_DRAW);
    allocate(results_, tests.size() * sizeof(uint32_t), GL_STREAM_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, kTests, tests_);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, kCommands, commands_);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, kResults, results_);

    test_.use();
    test_.set<"testCount">(static_cast<uint32_t>(tests.size()));
    test_.set<"levelCount">(static_cast<int>(layout_.levels().size()));
    glDispatchCompute(static_cast<GLuint>((tests.size() + kTestGroupSize - 1) / kTestGroupSize), 1, 1);
    // For the indirect draws, the fetch, and the next frame's writes to the pyramid.
    glMemoryBarrier(GL_COMMAND_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT);
    return commands_;
}

std::span<const uint32_t> HiZCompute::fetchResults() {
    fetch(results_, std::span(fetched_));
    return fetched_;
}

Pyramid HiZCompute::fetchPyramid() const {
    Pyramid pyramid = layout_;
    fetch(texels_, pyramid.texels());
    return pyramid;
}

}  // namespace sightline
