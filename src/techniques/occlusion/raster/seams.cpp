#include "techniques/occlusion/raster/seams.h"

#include <algorithm>
#include <bit>

#include "techniques/occlusion/raster/corner_key.h"

namespace sightline {

void SeamFiller::mend(DepthBuffer& buffer, const ScreenQuad& quad, std::span<const EdgeSamples> edgeSamples) {
    const std::array<int, 4> corners = cornersOf(quad.halves);
    const auto keyOf = [&](int i) { return keyOfCorner(quad.group->corner(quad.quad, corners[i % 4]), quad.instance); };

    const auto mendSample = [&](const ivec2& pixel, float& stored) {
        // The sample must be surely inside the other edges.
        const vec2 point(pixel - quad.samples.min);
        const auto isNear = [&](int i) { return quad.edges[i].at(point) <= quad.margin ? 1U << i : 0; };
        const uint32_t near = isNear(0) | isNear(1) | isNear(2) | isNear(3);
        if (!std::has_single_bit(near)) return;
        const int edge = std::countr_zero(near);

        const Half half{scramble(keyOf(edge) + keyOf(edge + 1) + static_cast<uint64_t>(pixel.y << 16 | pixel.x)),
                        {quad.edges[edge].perX, quad.edges[edge].perY},
                        quad.inverseDepth.at(point) - quad.depthError};
        Half& other = halves_[half.key % halves_.size()];
        if (other.key == half.key && glm::dot(other.inwards, half.inwards) < 0) {
            stored = std::max(stored, std::min(other.inverseDepth, half.inverseDepth));
        } else {
            other = half;
        }
    };

    for (const EdgeSamples& onEdge : edgeSamples) {
        const ivec2 corner = buffer.cornerOfBlock(onEdge.block);
        for (uint32_t places = onEdge.places; places != 0; places &= places - 1) {
            const int place = std::countr_zero(places);
            mendSample(corner + ivec2(place % 4, place / 4), buffer.blocks[onEdge.block].samples[place]);
        }
    }
}

}  // namespace sightline
