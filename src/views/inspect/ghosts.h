// Stand-ins, drawn opaque into a picture of their own and then laid see-through over another.
#pragma once

#include "render/scene_renderer.h"
#include "views/inspect/stand_ins.h"

namespace sightline {

struct GhostStyle {
    float overNothing = 1;  ///< These three are opacities.
    float inFront = 1;      ///< Of what the target holds.
    float behind = 0;
    float paleness = 0;  ///< How far the colours go towards white.
};

class Ghosts {
public:
    /// The target holds a picture and the depth of `view`. Its depth stays as it is, and it is left bound.
    void draw(SceneRenderer& renderer, const CullResults& results, const View& view, gl::Target& target,
              const StandInRequest& request, const GhostStyle& style);

    /// Those of the last call.
    const StandIns& standIns() const { return standIns_; }

private:
    void layOver(SceneRenderer& renderer, const gl::Target& target, const GhostStyle& style);

    StandIns standIns_;
    gl::Target layer_{GL_RGBA8};
    gl::Framebuffer colourOnly_;
    gl::Program program_{"screen.vert ghosts.frag"};
};

/// Blends by the alpha of what is drawn and leaves depth alone, for as long as it lives.
class SeeThrough {
public:
    SeeThrough();
    SeeThrough(const SeeThrough&) = delete;
    SeeThrough& operator=(const SeeThrough&) = delete;
    ~SeeThrough();
};

}  // namespace sightline
