#include <gtest/gtest.h>

#include <algorithm>

#include "geometry/facing.h"
#include "geometry/partition.h"
#include "geometry/ray.h"
#include "support/random.h"

namespace sightline {
namespace {

TEST(Aabb, StartsEmptyAndIsClosedOnAllSides) {
    Aabb box;
    EXPECT_TRUE(box.empty());
    EXPECT_EQ(box.surfaceArea(), 0);
    EXPECT_TRUE(transformed(box, mat4x3(1)).empty());
    box.add(vec3(0));
    box.add(vec3(1, 2, 3));
    EXPECT_EQ(box.surfaceArea(), 22);
    EXPECT_TRUE(box.contains(vec3(1, 2, 3)));
    EXPECT_TRUE(box.overlaps({{1, 2, 3}, {4, 4, 4}}));
    EXPECT_FALSE(box.overlaps({{1.01f, 2, 3}, {4, 4, 4}}));
    EXPECT_EQ(box.distanceTo({4, 6, 1}), 5);
    EXPECT_EQ(box.distanceTo(box.centre()), 0);
}

TEST(Aabb, ATransformedBoxHoldsItsCornersAndLittleMore) {
    test::Random random(1);
    for (int i = 0; i < 2000; ++i) {
        const Aabb box = random.box(100, 10);
        const mat4x3 transform(random.point(3), random.point(3), random.point(3), random.point(1000));
        Aabb corners;
        for (int c = 0; c < 8; ++c) corners.add(glm::dmat4x3(transform) * dvec4(box.corner(c), 1));
        ASSERT_TRUE(transformed(box, transform).contains(corners));
        ASSERT_TRUE(corners.grown(0.01f).contains(transformed(box, transform)));
    }
}

TEST(Ray, MeetsABoxWhereMarchingAlongItDoes) {
    test::Random random(2);
    int hits = 0;
    for (int i = 0; i < 2000; ++i) {
        const Aabb box = random.box(1, 3);
        const Ray ray{random.point(3), random.direction()};
        const std::optional<float> t = intersect(ray, 1.0f / ray.direction, box, 10);
        if (t) {
            ++hits;
            ASSERT_TRUE(box.grown(1e-4f).contains(ray.at(*t)));
        }
        for (int step = 0; step < 500; ++step) {
            const float marched = 0.02f * static_cast<float>(step);
            ASSERT_FALSE(marched < t.value_or(10) - 1e-4f && box.contains(ray.at(marched)));
        }
    }
    EXPECT_GT(hits, 50);
}

TEST(Ray, InThePlaneOfAFlatBoxMeetsIt) {
    const Ray ray{{-1, 0, 0.5f}, {1, 0, 0}};
    const Aabb flat{{0, 0, 0}, {1, 0, 1}};
    EXPECT_EQ(intersect(ray, 1.0f / ray.direction, flat, 10), 1.0f);
    EXPECT_FALSE(intersect(ray, 1.0f / ray.direction, flat, 0.5f));
}

TEST(Ray, MeetsATriangleAtThePointAimedAtAndKnowsItsSide) {
    test::Random random(3);
    for (int i = 0; i < 2000; ++i) {
        const vec3 a = random.point(5);
        const vec3 b = random.point(5);
        const vec3 c = random.point(5);
        const vec3 eye = random.point(20);
        const float u = random.between(-0.5f, 1);
        const float v = random.between(-0.5f, 1);
        const vec3 direction = a + u * (b - a) + v * (c - a) - eye;
        const float facing = glm::dot(glm::cross(b - a, c - a), direction);
        const float inside = std::min({u, v, 1 - u - v});
        if (std::abs(inside) < 0.01f || std::abs(facing) < 5) continue;

        const std::optional<TriangleHit> found = intersect({eye, direction}, a, b, c);
        ASSERT_EQ(found.has_value(), inside > 0);
        if (!found) continue;
        EXPECT_LT(glm::distance(vec3(found->t, found->u, found->v), vec3(1, u, v)), 1e-3f);
        EXPECT_EQ(found->front, facing < 0);
        EXPECT_FALSE(intersect({eye, -direction}, a, b, c));
    }
}

TEST(Partition, SeparatesTwoClumpsAndLosesNoBox) {
    test::Random random(4);
    std::vector<Boxed> boxes;
    for (uint32_t id = 0; id < 90; ++id) {
        const Aabb box = random.box(1, 1);
        const vec3 shift(0, id % 3 == 0 ? -100 : 0, 0);
        boxes.push_back({{box.min + shift, box.max + shift}, id});
    }
    const Cut cut = findCut(boxes, 0);
    EXPECT_LT(cut.costRatio, 0.1f);
    ASSERT_EQ(applyCut(boxes, cut), 30U);
    for (size_t i = 0; i < boxes.size(); ++i) EXPECT_EQ(boxes[i].id % 3 == 0, i < 30);
    std::ranges::sort(boxes, {}, &Boxed::id);
    for (uint32_t id = 0; id < boxes.size(); ++id) EXPECT_EQ(boxes[id].id, id);
}

TEST(Partition, HalvesCoincidentBoxes) {
    std::vector<Boxed> boxes(10, {{vec3(0), vec3(1)}});
    EXPECT_EQ(applyCut(boxes, findCut(boxes, 0)), 5U);
}

TEST(Facing, BoundsHowFarTheEyeIsInFrontOfEveryFace) {
    test::Random random(5);
    int allAway = 0;
    for (int i = 0; i < 1000; ++i) {
        const vec3 axis = random.direction();
        const vec3 eye = random.point(30);
        Facing facing{random.point(1)};
        std::vector<float> inFront;
        for (int face = 0; face < 20; ++face) {
            const vec3 normal = glm::normalize(axis + random.point(0.2f));
            const vec3 point = random.point(1);
            facing.add(normal, point);
            inFront.push_back(glm::dot(normal, eye - point));
        }
        ASSERT_GE(facing.mostInFront(eye), std::ranges::max(inFront) - 1e-4f);
        ASSERT_LE(facing.leastInFront(eye), std::ranges::min(inFront) + 1e-4f);
        allAway += facing.mostInFront(eye) <= 0 ? 1 : 0;
    }
    EXPECT_GT(allAway, 300);
}

TEST(FacePlane, KnowsItsInradiusAndWhenItHasNoArea) {
    const FacePlane right({0, 0, 0}, {3, 0, 0}, {0, 4, 0});
    EXPECT_EQ(right.normal, vec3(0, 0, 1));
    EXPECT_FLOAT_EQ(right.inradius, 1);
    const FacePlane line({0, 0, 0}, {1, 0, 0}, {2, 0, 0});
    EXPECT_EQ(line.inradius, 0);
    EXPECT_FALSE(line.collapsed);
    EXPECT_TRUE(FacePlane({1, 0, 0}, {1, 0, 0}, {2, 0, 0}).collapsed);
}

}  // namespace
}  // namespace sightline
