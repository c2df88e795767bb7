#include "techniques/occlusion/raster/pairing.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace sightline {
namespace {

using Corners3 = std::array<vec3, 3>;

std::vector<Quad> quadsOf(const std::vector<Corners3>& triangles) {
    std::vector<Quad> quads;
    pairTriangles(triangles, quads);
    return quads;
}

bool sameAndWoundAlike(const Corners3& a, Corners3 b) {
    for (int turn = 0; turn < 3; ++turn) {
        if (a == b) return true;
        std::rotate(b.begin(), b.begin() + 1, b.end());
    }
    return false;
}

TEST(Pairing, AShuffledGridBecomesItsQuadsAndKeepsEveryTriangle) {
    std::vector<Corners3> triangles;
    for (int i = 0; i < 60; ++i) {
        const vec3 a(i % 10, i / 10, 0);
        triangles.push_back({a, a + vec3(1, 0, 0), a + vec3(1, 1, 0)});
        triangles.push_back({a + vec3(0, 1, 0), a, a + vec3(1, 1, 0)});
    }
    std::ranges::shuffle(triangles, std::mt19937(1));

    const std::vector<Quad> quads = quadsOf(triangles);
    EXPECT_EQ(quads.size(), 60U);
    std::vector<int> uses(triangles.size());
    for (const Quad& quad : quads) {
        const auto& [a, b, c, d] = quad.corners;
        EXPECT_TRUE(sameAndWoundAlike(triangles[quad.places[0]], {a, b, c}));
        EXPECT_TRUE(sameAndWoundAlike(triangles[quad.places[1]], {a, c, d}));
        for (const uint8_t place : quad.places) ++uses[place];
    }
    EXPECT_EQ(uses, std::vector(triangles.size(), 1));
}

TEST(Pairing, OnlyConvexNeighboursWithNoSharpFoldJoinAtAnyScale) {
    for (const float scale : {1e-15f, 1.0f, 1e15f}) {
        const vec3 a(0);
        const vec3 c = scale * vec3(1, 1, 0);
        const auto quadsWith = [&](const Corners3& other) { return quadsOf({{a, {scale, 0, 0}, c}, other}).size(); };
        EXPECT_EQ(quadsWith({a, c, scale * vec3(0, 1, 0.7f)}), 1U) << "folded by half a right angle";
        EXPECT_EQ(quadsWith({a, c, scale * vec3(0, 1, 2)}), 2U) << "sharply folded";
        EXPECT_EQ(quadsWith({a, c, scale * vec3(2, 3, 0)}), 2U) << "concave";
        EXPECT_EQ(quadsWith({a, c, scale * vec3(1, 2, 0)}), 2U) << "with two edges in line";
        EXPECT_EQ(quadsWith({c, a, scale * vec3(0, 1, 0)}), 2U) << "wound the other way";
        EXPECT_EQ(quadsWith({a, c * 1.000001f, scale * vec3(0, 1, 0)}), 2U) << "with a hairline gap";
        EXPECT_EQ(quadsWith({a, c, c}), 2U) << "with no area";
    }
}

TEST(Pairing, AFullClusterOfOneTriangleStaysApart) {
    const std::vector<Quad> quads = quadsOf(std::vector(kMaxClusterTriangles, Corners3{vec3(0), {1, 0, 0}, {0, 1, 0}}));
    ASSERT_EQ(quads.size(), kMaxClusterTriangles);
    EXPECT_EQ(quads.back().places[0], quads.back().places[1]);
    EXPECT_EQ(quads.back().corners[3], quads.back().corners[0]);
}

}  // namespace
}  // namespace sightline
