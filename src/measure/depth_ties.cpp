#include "measure/depth_ties.h"

#include "measure/draws_at_pixels.h"

namespace sightline {
namespace {

/// The stencil buffer counts no further.
constexpr int kMostTiedFaces = 255;

/// Draws a picture in which the `winner`th of the nearest faces at each pixel shows, or the last if there are fewer.
/// The stencil buffer is left with the number of the face that does.
void drawWithWinner(int winner, std::span<const Draw> draws, SceneRenderer& renderer) {
    renderer.clear();
    renderer.draw({draws}, Selection::Solid, kDepthOnly);

    glDepthFunc(GL_EQUAL);
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_GREATER, winner, 0xff);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    renderer.draw({draws});
    glDisable(GL_STENCIL_TEST);
    glDepthFunc(GL_GREATER);

    renderer.finish(draws);
}

std::vector<uint32_t> readStencil(const ivec2& size) {
    std::vector<uint32_t> values(size_t{1} * size.x * size.y);
    glReadPixels(0, 0, size.x, size.y, GL_STENCIL_INDEX, GL_UNSIGNED_INT, values.data());
    return values;
}

}  // namespace

void excuseDepthTies(std::vector<ivec2>& pixels, const FrameCapture& picture, LoadedScene& loaded, const View& view) {
    if (pixels.empty()) return;
    const std::vector<Draw> draws = drawsAtPixels(pixels, picture, loaded, view);
    SceneRenderer& renderer = loaded.renderer();
    gl::Target target;
    target.resize(view.size, true);
    renderer.begin(view, target, picture.look);

    // The last face wins first, which also counts them. Then the others get their turns.
    drawWithWinner(kMostTiedFaces, draws, renderer);
    const std::vector<uint32_t> faces = readStencil(view.size);
    for (uint32_t winner = 1;; ++winner) {
        const FrameCapture redrawn{.colour = target.readImage()};
        bool facesLeft = false;
        std::erase_if(pixels, [&](const ivec2& pixel) {
            const uint32_t tied = faces[picture.indexOf(pixel)];
            if (tied > 1 && redrawn.colourAt(pixel) == picture.colourAt(pixel)) return true;
            facesLeft = facesLeft || winner < tied;
            return false;
        });
        if (!facesLeft) return;
        drawWithWinner(static_cast<int>(winner), draws, renderer);
    }
}

std::vector<ivec2> tiesAmong(std::vector<ivec2> pixels, const FrameCapture& picture, LoadedScene& loaded,
                             const View& view) {
    gl::Target target;
    target.resize(view.size, true);
    loaded.renderer().begin(view, target, Look::Plain);
    drawWithWinner(kMostTiedFaces, drawsAtPixels(pixels, picture, loaded, view), loaded.renderer());
    const std::vector<uint32_t> faces = readStencil(view.size);
    std::erase_if(pixels, [&](const ivec2& pixel) { return faces[picture.indexOf(pixel)] < 2; });
    return pixels;
}

}  // namespace sightline
