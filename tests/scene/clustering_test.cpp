#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "geometry/facing.h"
#include "scene/build.h"
#include "support/shapes.h"

namespace sightline {
namespace {

/// Of the triangles, those whose cluster passes the test.
template <typename Test>
double shareInClusters(const Scene& scene, const Test& passes) {
    double triangles = 0;
    for (const SharedChunk& chunk : scene.chunks) {
        for (const Cluster& cluster : chunk->clusters) triangles += passes(*chunk, cluster) ? cluster.triangleCount : 0;
    }
    return triangles / static_cast<double>(scene.triangleCount);
}

bool facesOneWay(const Chunk& chunk, const Cluster& cluster) {
    Aabb normals;
    for (uint32_t i = 0; i < cluster.triangleCount; ++i)
        normals.add(faceNormalOf(chunk.corners(cluster.firstTriangle + i)));
    return maxComponent(normals.size()) < 0.01f;
}

TEST(Clustering, TheSillsOfAWallGoByNormal) {
    Model model;
    for (int i = 0; i < 80; ++i) {
        const vec3 at(2 * (i % 10), 3 * (i / 10), 0);
        test::addBox(model, at, at + vec3(1, 0.2f, 0.2f));
    }
    EXPECT_GT(shareInClusters(buildScene(model), facesOneWay), 0.9);
}

TEST(Clustering, PipesThatStandApartGoByPlace) {
    constexpr int kSides = 16;
    Model model;
    for (int pipe = 0; pipe < 27; ++pipe) {
        const vec3 foot = 4.0f * vec3(pipe % 3, pipe / 3 % 3, pipe / 9);
        const auto rim = [&](int side, float along) {
            const float angle = 2 * std::numbers::pi_v<float> * static_cast<float>(side) / kSides;
            const vec3 upright(0.1f * std::sin(angle), along, 0.1f * std::cos(angle));
            return foot + vec3(upright[pipe % 3], upright[(pipe + 1) % 3], upright[(pipe + 2) % 3]);
        };
        for (int side = 0; side < kSides; ++side)
            test::addQuad(model, rim(side, 0), rim(side + 1, 0), rim(side + 1, 1), rim(side, 1));
    }
    const Scene scene = buildScene(model);
    const auto isSmall = [&](const Chunk& /*chunk*/, const Cluster& cluster) {
        return exposure(cluster.box) < 0.25f * exposure(scene.bounds);
    };
    EXPECT_GT(shareInClusters(scene, isSmall), 0.9);
}

}  // namespace
}  // namespace sightline
