// What a frame left in its target: the evidence by which pipelines are compared.
#pragma once

#include <vector>

#include "pipeline/pipeline.h"

namespace sightline {

/// Pixels are counted from the bottom left.
struct FrameCapture {
    Look look = Look::Shaded;
    Image colour;
    std::vector<float> depth;

    /// How many fragments of the frame's blended draws pass its depth at each pixel; empty if it has no such draw.
    /// The colour shows what was really blended. This adds the fragments that are too faint to change it.
    std::vector<float> blended;

    size_t indexOf(const ivec2& pixel) const { return size_t{1} * pixel.y * colour.width + pixel.x; }
    float depthAt(const ivec2& pixel) const { return depth[indexOf(pixel)]; }
    float blendedAt(const ivec2& pixel) const { return blended.empty() ? 0 : blended[indexOf(pixel)]; }
    u8vec4 colourAt(const ivec2& pixel) const { return colour.pixels[indexOf({pixel.x, colour.height - 1 - pixel.y})]; }

    /// Whether the same surfaces show at the pixel, whatever their colours.
    bool sameGeometryAt(const ivec2& pixel, const FrameCapture& other) const {
        return depthAt(pixel) == other.depthAt(pixel) && blendedAt(pixel) == other.blendedAt(pixel);
    }
};

/// The pixels of a picture of this size that pass a test.
template <typename Test>
std::vector<ivec2> pixelsWhere(const ivec2& size, const Test& test) {
    std::vector<ivec2> pixels;
    for (ivec2 pixel(0); pixel.y < size.y; ++pixel.y) {
        for (pixel.x = 0; pixel.x < size.x; ++pixel.x) {
            if (test(pixel)) pixels.push_back(pixel);
        }
    }
    return pixels;
}

/// Reads the target into which the pipeline, or the renderer with these draws, has just drawn the view.
FrameCapture captureFrame(Pipeline& pipeline, const View& view, const gl::Target& target, Look look);
FrameCapture captureFrame(SceneRenderer& renderer, std::span<const Draw> draws, const View& view,
                          const gl::Target& target, Look look);

}  // namespace sightline
