// Draws in colours of one's own choosing, through shaders/tint.frag.
#pragma once

#include "render/scene_renderer.h"

namespace sightline {

/// In sRGB: what the debug views show where there is nothing.
inline constexpr u8vec4 kVoidColour{27, 31, 38, 255};

/// The tag of a draw in this colour. With `darkInside`, its back faces are dark.
constexpr uint32_t tintTag(const u8vec4& colour, bool darkInside = false) {
    return uint32_t{colour.r} | uint32_t{colour.g} << 8 | uint32_t{colour.b} << 16 | (darkInside ? 0 : 0xff000000);
}

/// Starts a picture that holds nothing.
inline void beginVoid(SceneRenderer& renderer, const View& view, gl::Target& target) {
    renderer.begin(view, target, Look::Plain);
    const vec4 colour = vec4(kVoidColour) / 255.0f;
    const float farthest = 0;
    glClearBufferfv(GL_COLOR, 0, &colour.x);
    glClearBufferfv(GL_DEPTH, 0, &farthest);
}

/// Blended surfaces come out solid. `cut` is as in the shader.
inline void drawTinted(SceneRenderer& renderer, std::span<const Draw> draws, std::span<const uint32_t> tags,
                       const vec4& cut = vec4(0)) {
    renderer.draw({draws, tags}, Selection::All,
                  {"tint.frag", [&](const gl::Program& program) { program.set<"cut">(cut); }});
}

}  // namespace sightline
