#include <gtest/gtest.h>

#include <algorithm>

#include "culling/sketch.h"
#include "support/random.h"
#include "techniques/backface/clusters.h"
#include "techniques/backface/cones.h"
#include "techniques/backface/masks.h"
#include "techniques/filters.h"

namespace sightline::filter_test {
namespace {

/// Checks that nothing on the screen which shows its front is lost, and returns the share of the town that is culled.
double checkBackfaces(Filter&& filter) {
    uint64_t culled = 0;
    constexpr uint32_t kViews = 8;
    for (uint32_t seed = 0; seed < kViews; ++seed) {
        const View view(town().scene, test::randomCamera(seed, 6), {1280, 720}, seed == 0 ? Faces::One : Faces::Auto);
        const GeometricFrustum inFrustum(view);
        const Frame frame = cull(town().hierarchy(), filter, view);
        culled += town().scene.triangleCount - frame.counts.trianglesDrawn;
        const auto shows = [&](const Corners& c, const Surface& surface) {
            const bool front = glm::dot(glm::cross(c[1] - c[0], c[2] - c[0]), vec3(view.eye) - c[0]) > 0;
            return (front || surface.showsBack(view.faces)) && inFrustum(c, surface);
        };
        EXPECT_EQ(countLost(town().scene, frame, shows), 0U);
    }
    EXPECT_FALSE(filter.begin({town().scene, {}, kSize, Faces::Two}));
    return static_cast<double>(culled) / static_cast<double>(kViews * town().scene.triangleCount);
}

TEST(Backface, ClustersRemoveOnlyWhatLooksAway) {
    SideTables tables;
    EXPECT_GT(checkBackfaces(BackfaceClustersFilter(town().hierarchy(), tables)), 0.05);
}

TEST(Backface, SingleTrianglesGoFromTheClustersThatAreLeft) {
    SideTables tables;
    const double whole = checkBackfaces(BackfaceClustersFilter(town().hierarchy(), tables));
    EXPECT_GT(checkBackfaces(BackfaceClustersFilter(town().hierarchy(), tables, true)), whole + 0.1);
}

TEST(Backface, ConesRemoveOnlyWhatLooksAway) {
    EXPECT_GT(checkBackfaces(BackfaceConesFilter(town().hierarchy())), 0.05);
}

TEST(Backface, MasksRemoveOnlyWhatLooksAwayAndMoreWithSectors) {
    const double whole = checkBackfaces(BackfaceMasksFilter(town().hierarchy(), 16, 1));
    EXPECT_GT(whole, 0.07);  // Only 15% of all directions look away along all four rays of so wide a lens.
    EXPECT_GT(checkBackfaces(BackfaceMasksFilter(town().hierarchy(), kMaxMaskGrid, 5)), whole + 0.1);
    EXPECT_LT(checkBackfaces(BackfaceMasksFilter(town().hierarchy(), 3, 1)), whole);
}

TEST(Backface, MasksRemoveOverAThirdOfABallThroughALongLens) {
    Model model;
    test::addBall(model, vec3(0), 1, 128);
    const IndexedScene ball(buildScene(std::move(model)));
    std::map<int, double> shares;
    for (const int grid : {2, 3, 4, 6, 8, 12, 16, 18}) {
        BackfaceMasksFilter filter(ball.hierarchy(), grid, 1);
        test::Random random(1);
        constexpr int kViews = 16;
        for (int i = 0; i < kViews; ++i) {
            Camera camera = Camera::lookingAt(random.direction() * 25.0f, dvec3(0), UpAxis::Y);
            camera.fovDegrees = 5;
            const View view(ball.scene, camera, {1280, 720});
            const auto drawn = static_cast<double>(cull(ball.hierarchy(), filter, view).counts.trianglesDrawn);
            shares[grid] += (1 - drawn / static_cast<double>(ball.scene.triangleCount)) / kViews;
            SketchLayer layer;
            filter.sketch(filter.sketchNames()[0], layer);
            EXPECT_EQ(layer.buffers.size(), 1U);
        }
        std::printf("%4d classes: %.1f%% culled\n", 6 * grid * grid, 100 * shares[grid]);
    }
    EXPECT_LT(shares[2], shares[4]);
    EXPECT_LT(shares[4], shares[16]);
    EXPECT_GT(shares[16], 0.35);
    EXPECT_LT(shares[18], 0.5);
}

}  // namespace
}  // namespace sightline::filter_test
