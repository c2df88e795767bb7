#include "culling/raster/seams.h"

#include <algorithm>
#include <bit>

namespace sightline {
namespace {

uint64_t scramble(uint64_t bits) {
    bits *= 0x9E3779B97F4A7C15;
    bits ^= bits >> 32;
    bits *= 0xD6E8FEB86659FD93;
    return bits ^ bits >> 29;
}

uint64_t keyOfCorner(const RasterCluster& cluster, uint32_t place, int corner) {
    const auto& coordinates = cluster.groups[place / CornerTable::kGroupTriangles].coordinates;
    const auto bits = [&](int axis) -> uint64_t {
        return std::bit_cast<uint32_t>(coordinates[corner * 3 + axis][place % CornerTable::kGroupTriangles]);
    };
    return scramble(scramble(bits(0) << 32 | bits(1)) + (bits(2) << 32 | cluster.instance));
}

}  // namespace

void SeamMender::mend(DepthBuffer& buffer, const RasterCluster& cluster, const ScreenTriangle& triangle,
                      std::span<const Doubt> doubts) {
    std::array<uint64_t, 3> corners{};
    for (int i = 0; i < 3; ++i) corners[i] = keyOfCorner(cluster, triangle.place, i);

    const auto mendSample = [&](const ivec2& pixel) {
        // The sample must be surely inside the other two edges. Edge i is opposite corner i.
        const vec2 point(pixel - triangle.samples.min);
        uint32_t near = 0;
        for (int i = 0; i < 3; ++i) near |= triangle.edges[i].at(point) <= triangle.margin ? 1U << i : 0;
        if (!std::has_single_bit(near)) return;
        const int edge = std::countr_zero(near);

        const uint64_t ends = corners[0] + corners[1] + corners[2] - corners[edge];
        const Half half{scramble(ends + static_cast<uint64_t>(pixel.y << 16 | pixel.x)),
                        {triangle.edges[edge].perX, triangle.edges[edge].perY},
                        triangle.closeness.at(point) - triangle.closenessError};
        Half& other = halves_[half.key % halves_.size()];
        if (other.key == half.key && glm::dot(other.inwards, half.inwards) < 0) {
            float& stored = buffer.blockAt(pixel.x, pixel.y).samples[DepthBuffer::sampleInBlock(pixel.x, pixel.y)];
            stored = std::max(stored, std::min(other.closeness, half.closeness));
        } else {
            other = half;
        }
    };

    for (const Doubt& doubt : doubts) {
        for (uint32_t places = doubt.places; places != 0; places &= places - 1) {
            const int place = std::countr_zero(places);
            for (auto blocks = static_cast<uint32_t>(doubt.blocks[place]); blocks != 0; blocks &= blocks - 1) {
                const int block = std::countr_zero(blocks);
                mendSample(doubt.corner + ivec2(block % 4, block / 4) * DepthBuffer::kBlockSide +
                           ivec2(place % 4, place / 4));
            }
        }
    }
}

}  // namespace sightline
