#include <gtest/gtest.h>

#include <algorithm>

#include "culling/sketch.h"
#include "spatial/build.h"
#include "support/random.h"
#include "support/simd_targets.h"
#include "techniques/filters.h"
#include "techniques/frustum/frustum.h"
#include "techniques/frustum/kernel.h"

namespace sightline::filter_test {
namespace {

double figureOf(const Technique& technique, const std::string& name) {
    for (const Figure& figure : technique.figures()) {
        if (figure.name == name) return figure.value;
    }
    ADD_FAILURE() << "no figure " << name;
    return 0;
}

TEST(Frustum, ThePlanesFromTheMatrixAreThoseOfTheCamera) {
    for (uint32_t seed = 0; seed < 50; ++seed) {
        const View view = viewOf(seed);
        const GeometricFrustum expected(view);
        const std::array<vec4, kFrustumPlanes> planes = Space(town().hierarchy(), view, kNone).frustumPlanes();
        for (int i = 0; i < kFrustumPlanes; ++i) {
            const dvec4 unit = dvec4(planes[i]) / glm::length(dvec3(planes[i]));
            EXPECT_LT(glm::distance(dvec3(unit), expected.planes[i].normal), 1e-6);
            EXPECT_NEAR(-unit.w, expected.planes[i].offset, 1e-4);
        }
    }
}

TEST(Frustum, EverySimdTargetRemovesJustTheBoxesOutsideAPlane) {
    const Hierarchy hierarchy = town().hierarchy();
    test::forEachSimdTarget([&] {
        FrustumFilter filter(hierarchy, {});
        for (uint32_t seed = 0; seed < 24; ++seed) {
            const View view = viewOf(seed);
            const GeometricFrustum frustum(view);
            std::vector<Visit> visits(seed % 2 == 0 ? hierarchy.top.nodes.size() : seed / 2 + 1);
            for (uint32_t i = 0; i < visits.size(); ++i) visits[i].node = i;
            std::vector<Verdict> verdicts(visits.size());
            Counts counts;
            filter.test(Space(hierarchy, view, kNone), visits, verdicts, counts);
            for (uint32_t i = 0; i < visits.size(); ++i) {
                Polygon corners;
                for (int c = 0; c < 8; ++c) corners.emplace_back(hierarchy.top.nodes[i].box.corner(c));
                DistanceRange least{1, 1};
                for (const Plane& plane : frustum.planes) {
                    const DistanceRange range = distanceRange(corners, plane);
                    least = {std::min(least.min, range.min), std::min(least.max, range.max)};
                }
                if (std::abs(least.min) < 1e-3 || std::abs(least.max) < 1e-3) continue;
                EXPECT_EQ(verdicts[i], least.max < 0   ? Verdict::Remove
                                       : least.min > 0 ? Verdict::KeepAll
                                                       : Verdict::Keep);
            }
        }
    });
}

TEST(Frustum, EveryVolumeKeepsWhatIsInsideAndTighterOnesKeepLess) {
    std::map<VolumeKind, double> falselyKept;
    for (const VolumeKind kind :
         {VolumeKind::Aabb, VolumeKind::Sphere, VolumeKind::Obb, VolumeKind::Kdop, VolumeKind::Hull}) {
        const TopTree tree = buildTopTree(town().world, {.volume = kind});
        const Hierarchy hierarchy{town().scene, town().world, tree};
        FrustumFilter filter(hierarchy, {});
        uint64_t drawn = 0;
        size_t lines = 0;
        for (uint32_t seed = 0; seed < 12; ++seed) {
            const View view = viewOf(seed);
            const Frame frame = cull(hierarchy, filter, view);
            EXPECT_EQ(countLost(town().scene, frame, GeometricFrustum(view)), 0U);
            drawn += frame.counts.trianglesDrawn;
            falselyKept[kind] += figureOf(filter, "false_visible_clusters");
            SketchLayer layer;
            filter.sketch(filter.sketchNames()[0], layer);
            lines += layer.lines.size();
        }
        EXPECT_LT(drawn, 12 * town().scene.triangleCount * 2 / 3);
        EXPECT_GT(lines, 1000U);
    }
    EXPECT_LT(falselyKept[VolumeKind::Hull], falselyKept[VolumeKind::Aabb]);
    EXPECT_LT(falselyKept[VolumeKind::Kdop], falselyKept[VolumeKind::Aabb]);
    EXPECT_LT(falselyKept[VolumeKind::Hull], falselyKept[VolumeKind::Obb]);
    EXPECT_LT(falselyKept[VolumeKind::Hull], falselyKept[VolumeKind::Sphere]);
}

/// Stretches of walking, turning and both, in all directions, with a jump or a change of lens between them.
std::vector<Camera> wanderings() {
    test::Random random(1);
    std::vector<Camera> cameras;
    for (uint32_t stretch = 0; stretch < 18; ++stretch) {
        Camera camera = stretch % 2 == 0 ? test::randomCamera(stretch, 6) : cameras.back();
        camera.fovDegrees = stretch % 4 == 1 ? 80 : 60;
        const dvec3 step = stretch % 3 == 1 ? dvec3(0) : dvec3(random.point(1));
        const glm::dquat turn = glm::angleAxis(stretch % 3 == 0 ? 0 : 0.05, glm::normalize(dvec3(random.point(1))));
        for (int frame = 0; frame < 6; ++frame) {
            cameras.push_back(camera);
            camera.position += step;
            camera.rotation = glm::normalize(camera.rotation * turn);
        }
    }
    return cameras;
}

TEST(Frustum, EachSavingSavesTestsAndLosesNothing) {
    const std::vector<Camera> cameras = wanderings();
    uint64_t testsBefore = std::numeric_limits<uint64_t>::max();
    for (int savings = 0; savings <= 3; ++savings) {
        FrustumFilter filter(town().hierarchy(), {savings >= 1, savings >= 2, savings >= 3});
        uint64_t tests = 0;
        for (const Camera& camera : cameras) {
            const View view(town().scene, camera, kSize);
            const Frame frame = cull(town().hierarchy(), filter, view);
            tests += frame.counts.planeTests;
            if (savings < 3) continue;
            ASSERT_EQ(countLost(town().scene, frame, GeometricFrustum(view)), 0U);
        }
        EXPECT_LT(tests, testsBefore) << savings;
        testsBefore = tests;
    }
}

TEST(Frustum, TheKernelCountsAPlaneForEveryBoxOfItsBatch) {
    std::array<vec4, kFrustumPlanes> planes{};
    planes.fill({0, 0, 0, 1});
    planes[3] = {1, 0, 0, 0};
    const auto testsOf = [&](float last) {
        BoxBatch batch{.planes = (1 << kFrustumPlanes) - 1};
        for (int i = 0; i < 3; ++i) batch.add({vec3(-3), vec3(-2)});
        batch.add({vec3(last), vec3(last + 1)});
        return testAgainstPlanes(planes, batch).planeTests;
    };
    EXPECT_EQ(testsOf(-3), 4U * 4);
    // One box that is inside takes the others along to the last plane.
    EXPECT_EQ(testsOf(1), 4U * kFrustumPlanes);
}

TEST(Frustum, TheReportedSavingsAreTheDifferencesBetweenRealFrames) {
    const auto testsInSecondFrame = [](FrustumFilter& filter) {
        cull(town().hierarchy(), filter, {town().scene, Camera::lookingAt({0, 2, 0}, {0, 2, -1}, UpAxis::Y), kSize});
        const View view(town().scene, Camera::lookingAt({0, 2, -0.1}, {0.01, 2, -1}, UpAxis::Y), kSize);
        return static_cast<double>(cull(town().hierarchy(), filter, view).counts.planeTests);
    };
    FrustumFilter plain(town().hierarchy(), {false, false});
    FrustumFilter masked(town().hierarchy(), {true, false});
    FrustumFilter coherent(town().hierarchy(), {true, true});
    const std::array tests = {testsInSecondFrame(plain), testsInSecondFrame(masked), testsInSecondFrame(coherent)};
    EXPECT_EQ(figureOf(coherent, "plane_tests_without_savings"), tests[0]);
    EXPECT_EQ(figureOf(coherent, "saved_by_masking"), tests[0] - tests[1]);
    EXPECT_EQ(figureOf(coherent, "saved_by_plane_coherency"), tests[1] - tests[2]);
    EXPECT_GT(tests[1], tests[2]);
}

TEST(Frustum, MotionCoherencySavesAfterAStepForwardsOrATurnButNotAStepBack) {
    const Camera start = Camera::lookingAt({0, 2, 0}, {0, 2, -1}, UpAxis::Y);
    const auto savedBy = [&](const dvec3& eye, const dvec3& target) {
        FrustumFilter filter(town().hierarchy(), {.motionCoherency = true});
        filter.begin({town().scene, start, kSize});
        filter.begin({town().scene, Camera::lookingAt(eye, target, UpAxis::Y), kSize});
        return figureOf(filter, "saved_by_motion_coherency");
    };
    EXPECT_GT(savedBy({0, 2, -0.1}, {0, 2, -1}), 0);
    EXPECT_GT(savedBy({0, 2, 0}, {0.02, 2, -1}), 0);
    EXPECT_EQ(savedBy({0, 2, 0.1}, {0, 2, -1}), 0);
}

}  // namespace
}  // namespace sightline::filter_test
