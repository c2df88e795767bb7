#include <gtest/gtest.h>

#include "support/fields.h"

namespace sightline {
namespace {

using test::fieldOf;

float hills(uint32_t x, uint32_t z) {
    return 2 * std::sin(0.3f * static_cast<float>(x)) * std::cos(0.2f * static_cast<float>(z));
}

double verticesPerTriangle(const Scene& scene) {
    size_t vertices = 0;
    for (const SharedChunk& chunk : scene.chunks) vertices += chunk->positions.size();
    return static_cast<double>(vertices) / static_cast<double>(scene.triangleCount);
}

/// The greatest angle between a face and the normal at one of its corners, in degrees.
float worstBend(const Scene& scene) {
    float cosine = 1;
    for (const SharedChunk& chunk : scene.chunks) {
        for (uint32_t corner = 0; corner < chunk->indices.size(); ++corner) {
            const auto [a, b, c] = chunk->corners(corner / 3);
            const vec3 normal(chunk->attributes[chunk->indices[corner]].normal);
            cosine = std::min(cosine, glm::dot(glm::normalize(normal), glm::normalize(glm::cross(b - a, c - a))));
        }
    }
    return glm::degrees(std::acos(cosine));
}

TEST(Smoothing, AScanKeepsItsSharedVerticesAndTheEdgesOfItsCliff) {
    const Scene scene = fieldOf(240, [](uint32_t x, uint32_t z) { return hills(x, z) + (x > 100 ? 50.0f : 0); });
    EXPECT_LT(verticesPerTriangle(scene), 0.9);
    EXPECT_LT(worstBend(scene), 31);
}

TEST(Smoothing, ASmallMeshKeepsItsFacets) {
    EXPECT_LT(worstBend(fieldOf(100, hills)), 1);
}

TEST(Smoothing, ALargeMeshOfManyEdgesKeepsItsFacets) {
    const auto terraces = [](uint32_t x, uint32_t z) { return hills(x, z) + (x / 4 % 2 == 0 ? 20.0f : 0); };
    EXPECT_LT(worstBend(fieldOf(240, terraces)), 1);
}

}  // namespace
}  // namespace sightline
