// The frustum, detail and back-face filters, each against brute force over the triangles.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <map>

#include "culling/backface_clusters.h"
#include "culling/backface_cones.h"
#include "culling/backface_masks.h"
#include "culling/detail.h"
#include "culling/frustum.h"
#include "culling/frustum_kernel.h"
#include "culling/sketch.h"
#include "culling/traversal.h"
#include "geometry/polygon.h"
#include "scene/build.h"
#include "spatial/indexed_scene.h"
#include "support/random.h"
#include "support/shapes.h"

namespace sightline {
namespace {

constexpr ivec2 kSize(320, 200);
using Corners = std::array<vec3, 3>;

const IndexedScene& town() {
    static const IndexedScene kTown(buildScene(test::randomTown(11, 6)));
    return kTown;
}

View viewOf(uint32_t seed) {
    return {town().scene, test::randomCamera(seed, 6), kSize};
}

Frame cull(const Hierarchy& hierarchy, Filter& filter, const View& view) {
    Frame frame;
    const std::array<ActiveFilter, 1> filters = {{{&filter}}};
    Traversal traversal(hierarchy);
    traversal.begin(view, std::span(filters).first(filter.begin(view) ? 1 : 0), frame);
    traversal.emitEverything();
    frame.closeCounts(hierarchy.scene);
    return frame;
}

/// How many of the triangles that the frame does not draw satisfy `needed(worldCorners, surface)`.
template <typename Predicate>
size_t countLost(const Scene& scene, const Frame& frame, const Predicate& needed) {
    std::map<std::pair<uint32_t, uint32_t>, TriangleMask> drawn;
    for (const Draw& draw : frame.draws) drawn[{draw.instance, draw.cluster}] = draw.triangles;
    size_t lost = 0;
    for (uint32_t instance = 0; instance < scene.instances.size(); ++instance) {
        const Mesh& mesh = scene.meshes[scene.instances[instance].mesh];
        for (uint32_t index = mesh.firstCluster; index < mesh.firstCluster + mesh.clusterCount; ++index) {
            const Cluster& cluster = scene.clusters[index];
            const TriangleMask mask = drawn[{instance, index}];
            for (uint32_t i = 0; i < cluster.triangleCount; ++i) {
                if (mask.has(i)) continue;
                lost += needed(scene.worldCorners(scene.instances[instance], cluster.firstTriangle + i),
                               scene.surfaces[cluster.surface])
                            ? 1
                            : 0;
            }
        }
    }
    return lost;
}

/// The frustum from the camera's position, axes and angles alone, with no matrix.
struct GeometricFrustum {
    explicit GeometricFrustum(const View& view) {
        const Camera& camera = view.camera;
        const double high = std::tan(glm::radians(camera.fovDegrees) / 2);
        const double wide = high * view.size.x / view.size.y;
        const auto side = [&](const dvec3& inwards, double slope) {
            return Plane::through(view.eye, glm::normalize(inwards + camera.forward() * slope));
        };
        planes = {side(camera.right(), wide), side(-camera.right(), wide), side(camera.up(), high),
                  side(-camera.up(), high),
                  Plane::through(view.eye + camera.forward() * double{view.nearDistance}, camera.forward())};
    }

    bool operator()(const Corners& corners, const Surface& /*surface*/) const {
        const std::array<dvec3, 3> points = {corners[0], corners[1], corners[2]};
        if (std::ranges::any_of(planes, [&](const Plane& plane) { return distanceRange(points, plane).max < 0; }))
            return false;
        Polygon part(points.begin(), points.end());
        for (const Plane& plane : planes) part = clipped(part, plane);
        return !part.empty();
    }

    std::array<Plane, kFrustumPlanes> planes;
};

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
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        SCOPED_TRACE(hwy::TargetName(target));
        hwy::SetSupportedTargetsForTest(target);
        hwy::GetChosenTarget().DeInit();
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
    }
    hwy::SetSupportedTargetsForTest(0);
    hwy::GetChosenTarget().DeInit();
}

TEST(Frustum, EveryVolumeKeepsWhatIsInsideAndTighterOnesKeepLess) {
    std::map<VolumeKind, double> falselyKept;
    for (const VolumeKind kind :
         {VolumeKind::Aabb, VolumeKind::Sphere, VolumeKind::Obb, VolumeKind::Kdop, VolumeKind::Hull}) {
        const TopTree tree = buildTopTree(town().scene, town().meshes, {.volume = kind});
        const Hierarchy hierarchy{town().scene, town().meshes, tree};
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

TEST(Detail, AtZeroRemovesOnlyWhatCoversNoSampleAndAboveOnlyWhatIsSmall) {
    for (const float pixels : {0.0f, 6.0f}) {
        DetailFilter filter(pixels);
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

TEST(Detail, MovingAppliesTheThresholdOnlyWhileTheCameraMoves) {
    const auto drawnBy = [](Filter&& filter, uint32_t seed) {
        return cull(town().hierarchy(), filter, viewOf(seed)).counts.trianglesDrawn;
    };
    DetailFilter moving(50, true);
    const auto drawn = [&](uint32_t seed) {
        return cull(town().hierarchy(), moving, viewOf(seed)).counts.trianglesDrawn;
    };
    EXPECT_LT(drawnBy(DetailFilter(50), 1), drawnBy(DetailFilter(0), 1));
    EXPECT_EQ(drawn(0), drawnBy(DetailFilter(0), 0));
    EXPECT_EQ(drawn(1), drawnBy(DetailFilter(50), 1));
    EXPECT_EQ(drawn(1), drawnBy(DetailFilter(0), 1));
}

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
    EXPECT_GT(checkBackfaces(BackfaceClustersFilter(town().hierarchy())), 0.05);
}

TEST(Backface, ConesRemoveOnlyWhatLooksAway) {
    EXPECT_GT(checkBackfaces(BackfaceConesFilter(town().hierarchy())), 0.05);
}

TEST(Backface, MasksRemoveOnlyWhatLooksAwayAndMoreWithSectors) {
    const double whole = checkBackfaces(BackfaceMasksFilter(town().scene, 16, 1));
    EXPECT_GT(whole, 0.07);  // Only 15% of all directions look away along all four rays of so wide a lens.
    EXPECT_GT(checkBackfaces(BackfaceMasksFilter(town().scene, kMaxMaskGrid, 5)), whole + 0.1);
    EXPECT_LT(checkBackfaces(BackfaceMasksFilter(town().scene, 3, 1)), whole);
}

TEST(Backface, MasksRemoveOverAThirdOfABallThroughALongLens) {
    Model model;
    test::addBall(model, vec3(0), 1, 128);
    const IndexedScene ball(buildScene(std::move(model)));
    std::map<int, double> shares;
    for (const int grid : {2, 3, 4, 6, 8, 12, 16, 18}) {
        BackfaceMasksFilter filter(ball.scene, grid, 1);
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
}  // namespace sightline
