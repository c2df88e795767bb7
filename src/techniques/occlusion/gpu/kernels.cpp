#include "techniques/occlusion/gpu/kernels.h"

#include "gl/driver.h"

namespace sightline {
namespace {

/// As in shaders/gpu_tests.glsl.
constexpr GLuint kCullingViewBinding = 1;
struct alignas(32) CullingView {
    mat4 clipFromRelative;
    std::array<vec4, kFrustumPlanes> planes;
    alignas(32) dvec4 eye;
    vec3 forward;
    uint32_t orthographic;
    vec2 size;
    float nearDistance, focal, pixelsPerUnitError, depthPerUnit, subPixelStep, depthStep, leastPixels;
    uint32_t faces;
    int32_t levelCount;
    uint32_t itemCount;
};

/// For the shaders with 64 threads to a group, which go round again if there are more.
void dispatchOver(const gl::Program& program, size_t count) {
    program.use();
    glDispatchCompute(static_cast<GLuint>(std::min<uint64_t>(count / 64 + 1, kMostWorkGroups)), 1, 1);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_COMMAND_BARRIER_BIT);
}

void dispatchOverList(const gl::Program& program, uint32_t pass) {
    program.use();
    glDispatchComputeIndirect(static_cast<GLintptr>(sizeof(uint32_t) * 3 * pass));
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);
}

}  // namespace

std::array<vec4, kFrustumPlanes> unitPlanesOf(const View& view) {
    const dmat4 rows = glm::transpose(view.clipFromRelative);
    const auto unit = [](const dvec4& plane) { return vec4(plane / glm::length(dvec3(plane))); };
    return {unit(rows[3] + rows[0]), unit(rows[3] - rows[0]), unit(rows[3] + rows[1]), unit(rows[3] - rows[1]),
            unit(rows[3] - rows[2])};
}

void GpuKernels::begin(const GpuTables& tables, const View& view, float leastPixels) {
    pyramid_.bind(view.size);
    tables.beginFrame();
    const CullingView block{view.clipFromRelative,
                            unitPlanesOf(view),
                            dvec4(view.eye, 0),
                            view.forward,
                            view.orthographic ? 1U : 0U,
                            view.size,
                            view.nearDistance,
                            view.focal,
                            view.pixelsPerUnitError(),
                            view.depthPerUnit,
                            view.precision.subPixelStep,
                            view.precision.depthStep,
                            leastPixels,
                            static_cast<uint32_t>(view.faces),
                            pyramid_.levelCount(),
                            static_cast<uint32_t>(tables.places().size())};
    gl::fill(view_, std::span(&block, 1), GL_STREAM_DRAW);
    glBindBufferBase(GL_UNIFORM_BUFFER, kCullingViewBinding, view_);
}

void GpuKernels::chooseLikelyVisible(const GpuTables& tables) {
    dispatchOver(items_[0], tables.places().size());
    dispatchOverList(clusters_[0], 0);
    dispatchOverList(afterJump_, 0);
    makeCommands(tables, 0);
}

void GpuKernels::testTheRest(const GpuTables& tables, const gl::Target& target) {
    pyramid_.build(target);
    dispatchOver(items_[1], tables.places().size());
    dispatchOverList(clusters_[1], 1);
    makeCommands(tables, 1);
}

void GpuKernels::makeCommands(const GpuTables& tables, uint32_t pass) {
    commands_.use();
    commands_.set<"pass">(pass);
    commands_.set<"slotCount">(tables.slotCount());
    commands_.set<"emptiesTheRest">(gl::driver().indirectCount ? 0 : 1);
    glDispatchCompute(tables.batchCount(), 1, 1);
    glMemoryBarrier(GL_COMMAND_BARRIER_BIT | GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT |
                    GL_SHADER_STORAGE_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT);
}

GLuint GpuKernels::filterBlended(const DrawPacket& packet) {
    tagged_ = packet.commands();
    for (size_t i = 0; i < tagged_.size(); ++i) tagged_[i].instanceCount = packet.records()[i].tag;
    gl::fill(blendedCommands_, tagged_, GL_STREAM_DRAW);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, static_cast<GLuint>(GpuBuffer::Commands), blendedCommands_);
    blended_.use();
    blended_.set<"count">(static_cast<uint32_t>(tagged_.size()));
    dispatchOver(blended_, tagged_.size());
    return blendedCommands_;
}

}  // namespace sightline
