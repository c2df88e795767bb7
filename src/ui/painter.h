// Draws Dear ImGui's output with the project's own loader and shaders, so it works in a window and without one.
#pragma once

#include <vector>

#include "gl/objects.h"
#include "gl/program.h"
#include "scene/model.h"
#include "ui/imgui_versions.h"

namespace sightline::ui {

class Painter {
public:
    void loadFonts(ImFontAtlas& atlas);

    /// A texture for ImGui that holds the image until forgetImages().
    ImTextureID upload(const Image& image);
    void forgetImages() { imagesUsed_ = 0; }

    /// Into the bound framebuffer. It leaves the renderer's usual state.
    void draw(const ImDrawData& data);

private:
    gl::Program program_{"overlay.vert overlay.frag"};
    gl::VertexArray vertexArray_;
    gl::Buffer vertices_;
    gl::Buffer indices_;
    gl::Texture fonts_;
    std::vector<gl::Texture> images_;
    size_t imagesUsed_ = 0;
};

}  // namespace sightline::ui
