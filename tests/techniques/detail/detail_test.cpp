#include <gtest/gtest.h>

#include <algorithm>

#include "support/simd_targets.h"
#include "techniques/detail/detail.h"
#include "techniques/filters.h"

namespace sightline::filter_test {
namespace {

TEST(Detail, AtZeroRemovesOnlyWhatCoversNoSampleAndAboveOnlyWhatIsSmall) {
    for (const float pixels : {0.0f, 6.0f}) {
        DetailFilter filter({pixels});
        uint64_t culled = 0;
        for (uint32_t seed = 0; seed < 6; ++seed) {
            const View view(town().scene, test::randomCamera(seed, 6), {64, 40});
            const Frame frame = cull(town().hierarchy(), filter, view);
            culled += town().scene.triangleCount - frame.counts.trianglesDrawn;
            const auto matters = [&](const Corners& corners, const Surface&) {
                Aabb rect;
                for (const vec3& corner : corners) {
                    const dvec4 clip = view.clipFromRelative * dvec4(dvec3(corner) - view.eye, 1);
                    rect.add(vec3((dvec2(clip) / clip.w + 1.0) * 0.5 * dvec2(view.size) - 0.5, 0));
                }
                const bool hasSample = glm::all(glm::lessThanEqual(glm::ceil(rect.min), glm::floor(rect.max)));
                return hasSample && rect.size().x * rect.size().y >= pixels;
            };
            EXPECT_EQ(countLost(town().scene, frame, matters), 0U);
        }
        EXPECT_GT(culled, town().scene.triangleCount / 10);
    }
}

/// By trying each sample near it, in doubles. What the near plane cuts is said to cover one.
bool coversASample(const View& view, const Corners& corners) {
    std::array<dvec2, 3> points{};
    for (size_t i = 0; i < 3; ++i) {
        const dvec4 clip = view.clipFromRelative * dvec4(dvec3(corners[i]) - view.eye, 1);
        if (clip.w < view.nearDistance && !view.orthographic) return true;
        points[i] = (dvec2(clip) / clip.w + 1.0) * 0.5 * dvec2(view.size) - 0.5;
    }
    const dvec2 size(view.size);
    const ivec2 low(glm::clamp(glm::ceil(glm::min(glm::min(points[0], points[1]), points[2])), dvec2(0), size));
    const ivec2 high(
        glm::clamp(glm::floor(glm::max(glm::max(points[0], points[1]), points[2])), dvec2(-1), size - 1.0));
    for (int y = low.y; y <= high.y; ++y) {
        for (int x = low.x; x <= high.x; ++x) {
            dvec3 sides;
            for (int i = 0; i < 3; ++i) {
                const dvec2 along = points[(i + 1) % 3] - points[i];
                sides[i] = along.x * (y - points[i].y) - along.y * (x - points[i].x);
            }
            if (minComponent(sides) >= 0 || maxComponent(sides) <= 0) return true;
        }
    }
    return false;
}

TEST(Detail, EverySimdTargetDropsMostOfTheTrianglesBetweenTheSamplesAndNoOther) {
    test::forEachSimdTarget([&] {
        for (uint32_t seed = 0; seed < 8; ++seed) {
            // The first cameras stand among the houses, and the others have the whole town in view.
            const bool outside = seed >= 4;
            Camera camera =
                outside ? Camera::lookingAt({90, 20.0 * seed, 70}, {0, 0, 0}, UpAxis::Y) : test::randomCamera(seed, 6);
            if (seed % 2 == 1) camera.orthographicHeight = 130;
            const View view(town().scene, camera, {96, 60});
            DetailFilter filter({.triangles = true});
            const Frame frame = cull(town().hierarchy(), filter, view);
            const auto covers = [&](const Corners& corners, const Surface&) { return coversASample(view, corners); };
            // The boxes' test has also dropped what the near plane cuts away whole.
            DetailFilter boxes({});
            const Frame byBoxes = cull(town().hierarchy(), boxes, view);
            EXPECT_EQ(countLost(town().scene, frame, covers), countLost(town().scene, byBoxes, covers)) << seed;
            if (!outside) continue;
            const size_t covering = countLost(town().scene, Frame(), covers);
            EXPECT_GT(covering, 0U);
            EXPECT_LT(frame.counts.trianglesDrawn - covering, (byBoxes.counts.trianglesDrawn - covering) / 4) << seed;
        }
    });
}

TEST(Detail, MovingAppliesTheThresholdOnlyWhileTheCameraMoves) {
    const auto drawnBy = [](Filter&& filter, uint32_t seed) {
        return cull(town().hierarchy(), filter, viewOf(seed)).counts.trianglesDrawn;
    };
    DetailFilter moving({.pixels = 50, .onlyMoving = true});
    const auto drawn = [&](uint32_t seed) {
        return cull(town().hierarchy(), moving, viewOf(seed)).counts.trianglesDrawn;
    };
    EXPECT_LT(drawnBy(DetailFilter({.pixels = 50}), 1), drawnBy(DetailFilter({.pixels = 0}), 1));
    EXPECT_EQ(drawn(0), drawnBy(DetailFilter({.pixels = 0}), 0));
    EXPECT_EQ(drawn(1), drawnBy(DetailFilter({.pixels = 50}), 1));
    EXPECT_EQ(drawn(1), drawnBy(DetailFilter({.pixels = 0}), 1));
}

}  // namespace
}  // namespace sightline::filter_test
