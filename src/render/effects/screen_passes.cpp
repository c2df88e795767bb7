#include "render/effects/screen_passes.h"

#include <string>

#include "render/texture_units.h"

namespace sightline {

const gl::Program& ScreenPasses::use(std::string_view fragment, Defines defines) {
    uint32_t variant = 0;
    for (const auto& [name, on] : defines) variant = 2 * variant + (on ? 1 : 0);
    std::unique_ptr<gl::Program>& slot = programs_[{fragment, variant}];
    if (!slot) {
        std::string words;
        for (const auto& [name, on] : defines) words.append(on ? name : "").push_back(' ');
        slot = std::make_unique<gl::Program>("screen.vert " + std::string(fragment), words);
        assignTextureUnits(*slot);
    }
    slot->use();
    return *slot;
}

void ScreenPasses::run(const gl::Target& target) const {
    // Reading a texture that is attached is undefined before OpenGL 4.5, even if nothing writes to it.
    glBindFramebuffer(GL_FRAMEBUFFER, withoutDepth_);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target.colourTexture(), 0);
    glViewport(0, 0, target.size().x, target.size().y);
    glDisable(GL_CULL_FACE);
    glBindVertexArray(noAttributes_);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

}  // namespace sightline
