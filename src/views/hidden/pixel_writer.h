#pragma once

#include "views/hidden/shading.h"

namespace sightline {

/// One thread's way into the picture. A method says which triangles a pixel shows, and this gives it their colour.
/// Pixels count from the bottom left.
class PixelWriter {
public:
    /// `owners` is empty, or has a place for each pixel.
    PixelWriter(const Shader& shader, Image& picture, std::span<TriangleId> owners)
        : shader_(shader), picture_(picture), owners_(owners) {}

    /// `layers` point to things that have a `source`, nearest first. Blended ones are mixed, those that fail the alpha
    /// test are passed over, and behind them all is the sky.
    template <typename Layers>
    void shade(const ivec2& pixel, const Layers& layers) {
        Mixture mixture{pixel, shader_.beamThrough(pixel)};
        for (const auto* layer : layers) {
            if (addBehind(mixture, layer->source)) return;
        }
        close(mixture, shader_.skyBehind(pixel));
    }

    u8vec4& at(const ivec2& pixel) {
        return picture_.pixels[size_t{1} * (picture_.height - 1 - pixel.y) * picture_.width + pixel.x];
    }

    /// Moves a pixel's colour towards another.
    void tint(const ivec2& pixel, const u8vec4& colour, float share) {
        at(pixel) = u8vec4(glm::mix(vec4(at(pixel)), vec4(colour), share) + 0.5f);
    }

private:
    struct Mixture {
        ivec2 pixel;
        Beam beam;
        vec3 light{0};    ///< Linear, from the layers so far.
        float clear = 1;  ///< The share of what is behind them that gets through.
    };

    /// Returns true if the triangle is solid here, and the pixel so finished.
    bool addBehind(Mixture& mixture, const TriangleId& triangle);
    void close(const Mixture& mixture, const vec3& behind);

    const Shader& shader_;
    Image& picture_;
    std::span<TriangleId> owners_;
    std::array<LitTriangle, 128> recent_;  ///< Neighbouring pixels mostly show the same few.
};

}  // namespace sightline
