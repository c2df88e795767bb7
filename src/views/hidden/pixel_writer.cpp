#include "views/hidden/pixel_writer.h"

#include "scene/colour.h"

namespace sightline {

bool PixelWriter::addBehind(Mixture& mixture, const TriangleId& triangle) {
    LitTriangle& lit = recent_[(triangle.triangle + 61 * triangle.instance) % recent_.size()];
    if (lit.source != triangle) lit = shader_.light(triangle, mixture.beam);
    const vec4 colour = shader_.colour(lit, mixture.beam);
    if (colour.a == 0) return false;
    if (lit.surface->alphaMode == AlphaMode::Blend) {
        mixture.light += mixture.clear * colour.a * linearOfSrgb(colour);
        mixture.clear *= 1 - colour.a;
        return false;
    }
    close(mixture, colour);
    if (!owners_.empty()) owners_[size_t{1} * mixture.pixel.y * picture_.width + mixture.pixel.x] = triangle;
    return true;
}

void PixelWriter::close(const Mixture& mixture, const vec3& behind) {
    at(mixture.pixel) = mixture.clear == 1 ? u8vec4(behind * 255.0f + 0.5f, 255)
                                           : packSrgb(vec4(mixture.light + mixture.clear * linearOfSrgb(behind), 1));
}

}  // namespace sightline
