#include "ui/painter.h"

#include <span>

namespace sightline::ui {
namespace {

ImTextureID store(GLuint texture, int width, int height, const void* pixels, GLint magnification) {
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, magnification);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glBindTexture(GL_TEXTURE_2D, 0);
    return toTextureId(texture);
}

}  // namespace

void Painter::loadFonts(ImFontAtlas& atlas) {
    unsigned char* pixels = nullptr;
    int width = 0;
    int height = 0;
    atlas.GetTexDataAsRGBA32(&pixels, &width, &height);
    atlas.SetTexID(store(fonts_, width, height, pixels, GL_LINEAR));
}

ImTextureID Painter::upload(const Image& image) {
    if (imagesUsed_ == images_.size()) images_.emplace_back();
    return store(images_[imagesUsed_++], image.width, image.height, image.pixels.data(), GL_NEAREST);
}

void Painter::draw(const ImDrawData& data) {
    const ivec2 screen(data.DisplaySize.x, data.DisplaySize.y);
    glViewport(0, 0, screen.x, screen.y);
    for (const GLenum capability : {GL_DEPTH_TEST, GL_CULL_FACE, GL_FRAMEBUFFER_SRGB}) glDisable(capability);
    glEnable(GL_SCISSOR_TEST);
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    glBindSampler(0, 0);
    program_.use();
    program_.set<"screen">(vec2(screen));

    glBindVertexArray(vertexArray_);
    glBindBuffer(GL_ARRAY_BUFFER, vertices_);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_);
    constexpr GLsizei kStride = sizeof(ImDrawVert);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, kStride, gl::offset(offsetof(ImDrawVert, pos)));
    glVertexAttribPointer(1, 2, GL_FLOAT, GL_FALSE, kStride, gl::offset(offsetof(ImDrawVert, uv)));
    glVertexAttribPointer(2, 4, GL_UNSIGNED_BYTE, GL_TRUE, kStride, gl::offset(offsetof(ImDrawVert, col)));
    for (const GLuint attribute : {0, 1, 2}) glEnableVertexAttribArray(attribute);

    for (int index = 0; index < data.CmdListsCount; ++index) {
        const ImDrawList* list = data.CmdLists[index];
        gl::fill(vertices_, std::span(list->VtxBuffer.Data, list->VtxBuffer.Size), GL_STREAM_DRAW);
        gl::fill(indices_, std::span(list->IdxBuffer.Data, list->IdxBuffer.Size), GL_STREAM_DRAW);
        for (const ImDrawCmd& command : list->CmdBuffer) {
            const glm::ivec4 clip(command.ClipRect.x, command.ClipRect.y, command.ClipRect.z, command.ClipRect.w);
            if (clip.z <= clip.x || clip.w <= clip.y) continue;
            glScissor(clip.x, screen.y - clip.w, clip.z - clip.x, clip.w - clip.y);
            glBindTexture(GL_TEXTURE_2D, fromTextureId(command.GetTexID()));
            glDrawElementsBaseVertex(GL_TRIANGLES, static_cast<GLsizei>(command.ElemCount),
                                     sizeof(ImDrawIdx) == 2 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT,
                                     gl::offset(command.IdxOffset * sizeof(ImDrawIdx)),
                                     static_cast<GLint>(command.VtxOffset));
        }
    }
    glBindVertexArray(0);
    glBindTexture(GL_TEXTURE_2D, 0);
    glDisable(GL_BLEND);
    glDisable(GL_SCISSOR_TEST);
    glEnable(GL_DEPTH_TEST);
}

}  // namespace sightline::ui
