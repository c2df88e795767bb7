#include "measure/frame_capture.h"

#include <algorithm>

namespace sightline {
namespace {

/// Adds up the blended fragments of the draws that pass the target's depth.
std::vector<float> countBlended(SceneRenderer& renderer, std::span<const Draw> draws, const View& view,
                                const gl::Target& target) {
    gl::Target counts(GL_R32F);
    counts.resize(view.size, target.hasStencil());
    renderer.begin(view, counts, Look::Plain);
    glClearBufferfv(GL_COLOR, 0, std::array<float, 4>{}.data());
    glBindFramebuffer(GL_READ_FRAMEBUFFER, target.framebuffer());
    glBlitFramebuffer(0, 0, view.size.x, view.size.y, 0, 0, view.size.x, view.size.y, GL_DEPTH_BUFFER_BIT, GL_NEAREST);

    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glDepthMask(GL_FALSE);
    glDepthFunc(GL_GEQUAL);
    renderer.draw({draws}, Selection::Blended,
                  {"constant.frag", [](const gl::Program& program) { program.set<"value">(vec4(1)); }});
    glDepthFunc(GL_GREATER);
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);

    std::vector<float> result(size_t{1} * view.size.x * view.size.y);
    counts.bind();
    glReadPixels(0, 0, view.size.x, view.size.y, GL_RED, GL_FLOAT, result.data());
    return result;
}

}  // namespace

FrameCapture captureFrame(SceneRenderer& renderer, std::span<const Draw> draws, const View& view,
                          const gl::Target& target, Look look) {
    const bool anyBlended = std::ranges::any_of(
        draws, [&](const Draw& draw) { return renderer.world().surfaceOf(draw).alphaMode == AlphaMode::Blend; });
    return {look, target.readImage(), target.readDepth(),
            anyBlended ? countBlended(renderer, draws, view, target) : std::vector<float>()};
}

FrameCapture captureFrame(Pipeline& pipeline, const View& view, const gl::Target& target, Look look) {
    return captureFrame(pipeline.renderer(), pipeline.frame().draws, view, target, look);
}

}  // namespace sightline
