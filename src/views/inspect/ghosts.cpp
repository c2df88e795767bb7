#include "views/inspect/ghosts.h"

#include "views/debug/tint.h"

namespace sightline {
namespace {

/// The level plane at a height, in window coordinates and positive below. A projection takes planes to planes.
vec4 cutAt(const Scene& scene, const View& view, float height) {
    if (!std::isfinite(height)) return vec4(0);
    const dvec3 up = scene.vertical();
    const dvec4 inClip = dvec4(-up, height - glm::dot(up, view.eye)) * glm::inverse(view.clipFromRelative);
    return dvec4(2 * inClip.x / view.size.x, 2 * inClip.y / view.size.y, inClip.z, inClip.w - inClip.x - inClip.y);
}

}  // namespace

void Ghosts::draw(SceneRenderer& renderer, const CullResults& results, const View& view, gl::Target& target,
                  const StandInRequest& request, const GhostStyle& style) {
    standIns_.choose(results, view, request);

    // What was culled for looking away must show too.
    View bothSides = view;
    bothSides.faces = Faces::Two;
    const Look look = renderer.look();
    layer_.resize(view.size);
    beginVoid(renderer, bothSides, layer_);
    drawTinted(renderer, standIns_.draws(), standIns_.tags(), cutAt(renderer.scene(), view, request.ceiling));
    renderer.backdrop().drawStrokes(bothSides, GL_TRIANGLES, standIns_.boxes());

    renderer.begin(view, target, look);
    layOver(renderer, target, style);
    target.bind();
}

/// The shader reads the target's depth, which therefore must not be attached to what it draws into.
void Ghosts::layOver(SceneRenderer& renderer, const gl::Target& target, const GhostStyle& style) {
    glBindFramebuffer(GL_FRAMEBUFFER, colourOnly_);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target.colourTexture(), 0);
    const auto bindTextures = [](const std::array<GLuint, 3>& textures) {
        for (GLuint unit = 3; unit-- > 0;) {
            glActiveTexture(GL_TEXTURE0 + unit);
            glBindTexture(GL_TEXTURE_2D, textures[unit]);
        }
    };
    bindTextures({layer_.colourTexture(), layer_.depthTexture(), target.depthTexture()});
    program_.use();
    program_.set<"ghostColour">(0);
    program_.set<"ghostDepth">(1);
    program_.set<"sceneDepth">(2);
    program_.set<"opacity">(vec3(style.overNothing, style.inFront, style.behind));
    program_.set<"paleness">(style.paleness);

    const SeeThrough blending;
    renderer.backdrop().coverScreen();
    bindTextures({});
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
}

SeeThrough::SeeThrough() {
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    glDepthMask(GL_FALSE);
}

SeeThrough::~SeeThrough() {
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
}

}  // namespace sightline
