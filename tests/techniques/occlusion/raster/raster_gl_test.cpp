#include <gmock/gmock.h>
#include <glm/gtc/matrix_transform.hpp>

#include <random>

#include "scene/build.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"
#include "support/simd_targets.h"
#include "techniques/occlusion/raster/strip_layout.h"

namespace sightline {
namespace {

class Raster : public test::GlTest {
protected:
    static std::vector<Camera> cameras(uint32_t count) {
        std::vector<Camera> result;
        for (uint32_t seed = 100; seed < 100 + count; ++seed) result.push_back(test::randomCamera(seed));
        return result;
    }
};

/// Triangles of every size and shape, thrown around the origin: needles, specks, and giants that pass behind the eye.
Model awkwardTriangles(uint32_t seed) {
    std::mt19937 random(seed);
    const auto between = [&](float low, float high) { return std::uniform_real_distribution(low, high)(random); };
    const auto around = [&](float reach) { return reach * vec3{between(-1, 1), between(-1, 1), between(-1, 1)}; };
    Model model;
    const std::array<uint32_t, 3> materials = {test::addMaterial(model, vec4(1)),
                                               test::addMaterial(model, vec4(1), Sidedness::Two),
                                               test::addMaterial(model, vec4(0.5f), Sidedness::Two, AlphaMode::Blend)};
    for (int i = 0; i < 3000; ++i) {
        const vec3 a = around(70);
        const vec3 length = around(i % 100 == 0 ? 300 : std::exp2(between(-5, 5)));
        const vec3 width = around(std::exp2(between(-12, 3)));
        test::addQuad(model, a - length, a + length, a + length + width, a - length + width, materials[i % 7 % 3]);
    }
    return model;
}

/// Quads that are folded along their diagonal, from hardly to sharply and either way, some of them concave. Specks lie
/// on both sides of each, nearer than the fold is deep: they are lost if a quad is taken for flatter than it is.
Model foldedQuads(uint32_t seed) {
    std::mt19937 random(seed);
    const auto between = [&](float low, float high) { return std::uniform_real_distribution(low, high)(random); };
    const auto around = [&](float reach) { return reach * vec3{between(-1, 1), between(-1, 1), between(-1, 1)}; };
    Model model;
    test::addMaterial(model, vec4(1));
    const uint32_t twoSided = test::addMaterial(model, vec4(1), Sidedness::Two);
    for (int i = 0; i < 500; ++i) {
        const float size = std::exp2(between(1, 5));
        const vec3 a = around(70);
        const vec3 along = size * glm::normalize(around(1));
        const vec3 normal = glm::normalize(glm::cross(along, around(1)));
        const vec3 across = glm::cross(normal, along);
        const vec3 fold = normal * size * std::exp2(between(-13, -2)) * (i % 2 == 0 ? 1.0f : -1.0f);
        const std::array<vec3, 2> tips = {a + between(-0.2f, 1.2f) * along - between(0.1f, 1) * across + fold,
                                          a + between(-0.2f, 1.2f) * along + between(0.1f, 1) * across + fold};
        test::addQuad(model, a, tips[0], a + along, tips[1], i % 3 == 0 ? 0 : twoSided);
        for (int k = 0; k < 8; ++k) {
            const vec3 toTip = tips[k % 2] - (a + 0.5f * along);
            const vec3 at = a + 0.5f * along + between(0.1f, 0.8f) * toTip + between(-0.5f, 0.5f) * fold;
            const vec3 side = 0.05f * along;
            test::addQuad(model, at, at + side, at + side + 0.05f * toTip, at + 0.05f * toTip, twoSided);
        }
    }
    return model;
}

TEST_F(Raster, EveryInstructionSetOfThisMachineIsExactAndCulls) {
    for (Model model : {test::randomTown(3), awkwardTriangles(1), foldedQuads(1)}) {
        LoadedScene loaded(buildScene(std::move(model)));
        test::Player player(loaded, cameras(12), {413, 251});
        const uint64_t inFrustum = player.play("frustum").counts.trianglesDrawn;
        test::forEachSimdTarget([&] {
            const test::Playback played = player.play("frustum,raster");
            EXPECT_EQ(played.wrongPixels, 0U);
            EXPECT_LT(played.counts.trianglesDrawn, inFrustum / 2);
        });
    }
}

TEST_F(Raster, AnyNumberOfThreadsDrawsEachClusterOnceAndAddsUp) {
    LoadedScene loaded(buildScene(test::randomTown(4)));
    for (const ivec2& size : {ivec2(1, 1), ivec2(17, 300), ivec2(640, 33)}) {
        test::Player player(loaded, cameras(6), size);
        const uint64_t alone = player.play("frustum,backface-clusters,raster,raster-threads=1").counts.trianglesDrawn;
        for (const std::string threads : {"2", "7", "16"}) {
            const test::Playback played = player.play("frustum,backface-clusters,raster,raster-threads=" + threads);
            EXPECT_EQ(played.wrongPixels, 0U) << threads;
            EXPECT_NEAR(played.counts.trianglesDrawn, alone, 5 + alone / 50.0) << threads;
            EXPECT_EQ(test::accountedFor(played.counts), 6 * loaded.scene().triangleCount) << threads;
        }
    }
}

TEST_F(Raster, SingleTrianglesAreFarFewerThanTheirClusters) {
    LoadedScene loaded(buildScene(test::randomTown(5)));
    test::Player player(loaded, cameras(6), {320, 180});
    const test::Playback whole = player.play("frustum,raster,raster-triangles=off");
    EXPECT_EQ(whole.wrongPixels, 0U);
    EXPECT_LT(player.play("frustum,raster").counts.trianglesDrawn, whole.counts.trianglesDrawn / 2);

    // The player checks that what a filter has trimmed is not drawn after all.
    EXPECT_EQ(player.play("frustum,backface-masks,raster,raster-triangles=off").wrongPixels, 0U);
}

/// A wall of many quads before a ball. With `gap`, each quad is that much smaller than its place.
Model ballBehindAWall(float gap) {
    Model model;
    for (float x = -8; x < 8; x += 0.5f) {
        for (float y = -8; y < 8; y += 0.5f) {
            const vec2 end = vec2(x, y) + 0.5f - gap;
            test::addQuad(model, {x, y, 0}, {end.x, y, 0}, {end, 0}, {x, end.y, 0});
        }
    }
    test::addBall(model, {0, 0, -9}, 8, 40);
    return model;
}

TEST_F(Raster, SharedEdgesAreClosedButHairlineGapsAreNot) {
    std::vector<Camera> views;
    views.reserve(12);
    for (int i = 0; i < 12; ++i)
        views.push_back({{0.013 * i, 0.007 * i, 5}, glm::angleAxis(0.1 + 0.1 * i, dvec3(0, 0, 1))});
    const auto drawn = [&](float gap) {
        LoadedScene loaded(buildScene(ballBehindAWall(gap)));
        const test::Playback played = test::Player(loaded, views, {640, 360}).play("frustum,raster");
        EXPECT_EQ(played.wrongPixels, 0U) << gap;
        return played.counts.trianglesDrawn;
    };
    EXPECT_LT(drawn(0) + 50 * views.size(), drawn(2e-5f));
}

/// Bars whose one edge passes a line of samples at each sixteenth of a sub-pixel step, from a step beyond it to a step
/// short of it. They lie on each side of it, upright and level. A pixel is one unit, and the samples are at the halves.
Model barsBesideTheSamples(float step) {
    Model model;
    const uint32_t twoSided = test::addMaterial(model, vec4(1), Sidedness::Two);
    for (int i = 0; i < 32; ++i) {
        for (int kind = 0; kind < 4; ++kind) {
            const vec3 sample(static_cast<float>(i - 16) + 0.5f, static_cast<float>(kind) + 0.5f, -4);
            const vec3 away = vec3(kind / 2, 1 - kind / 2, 0) * (kind % 2 == 0 ? 1.0f : -1.0f);
            const vec3 along = 0.25f * vec3(away.y, away.x, 0);
            const vec3 edge = sample + away * step * (static_cast<float>(i) - 15.5f) / 16.0f;
            const vec3 back = edge + 0.5f * away;
            test::addQuad(model, edge - along, back - along, back + along, edge + along, twoSided);
        }
    }
    return model;
}

TEST_F(Raster, KeepsJustTheMarginThatTheDriversSnappingNeeds) {
    const DriverPrecision precision = driverPrecision();
    LoadedScene loaded(buildScene(barsBesideTheSamples(precision.subPixelStep)));
    test::Player player(loaded, {Camera{.orthographicHeight = 8}}, {32, 8});
    const test::Playback played = player.play("frustum,raster");
    EXPECT_EQ(played.wrongPixels + played.crackPixels, 0U);
    if (!precision.snapsToNearest) return;

    // A quarter of the bars end more than half a step short. The diagonal passes no sample, so one half of a bar shows.
    EXPECT_NEAR(played.counts.trianglesDrawn, 4 * 24, 4);
}

TEST_F(Raster, ASlightFoldInAWallThatNeedsClippingHidesNoPoster) {
    for (const float side : {-1.0f, 1.0f}) {
        // One half of the wall leans back a little. The poster hangs before it, but behind the plane of the other half.
        Model model;
        test::addQuad(model, {0, -41, -10}, {40, 0, side > 0 ? -10.03f : -10}, {0, 41, -10},
                      {-40, 0, side < 0 ? -10.03f : -10});
        const float x = 8 * side;
        const uint32_t paper = test::addMaterial(model, vec4(1), Sidedness::Two);
        test::addQuad(model, {x - 1, -1, -10.004f}, {x + 1, -1, -10.004f}, {x + 1, 1, -10.004f}, {x - 1, 1, -10.004f},
                      paper);
        test::addBall(model, {0, 0, -14}, 3, 12, paper);
        LoadedScene loaded(buildScene(std::move(model)));
        const test::Playback played = test::Player(loaded, {Camera{}}, {320, 180}).play("raster,raster-threads=1");
        EXPECT_EQ(played.wrongPixels, 0U) << side;
        EXPECT_EQ(played.counts.trianglesDrawn, 4U) << side;
    }
}

TEST_F(Raster, ScissoredDrawsSaveFragmentsAndLoseNone) {
    // The floor comes first, because it starts at the eye, and the wall then hides nearly all of it.
    Model model;
    test::addQuad(model, {-50, -1, 1}, {50, -1, 1}, {50, -1, -90}, {-50, -1, -90});
    test::addQuad(model, {-9, -1, -2}, {9, -1, -2}, {9, 9, -2}, {-9, 9, -2},
                  test::addMaterial(model, vec4(1), Sidedness::Two));
    LoadedScene loaded(buildScene(std::move(model)));
    EXPECT_EQ(test::Player(loaded, {Camera{}}, {640, 360}).play("frustum,raster").wrongPixels, 0U);

    const auto fragments = [&](const std::string& text) {
        Pipeline pipeline(loaded, parsePipeline(text));
        gl::Target target;
        const gl::Query query;
        glBeginQuery(GL_SAMPLES_PASSED, query);
        drawAndWait(pipeline, loaded.view({}, {640, 360}), target, {Look::Plain});
        glEndQuery(GL_SAMPLES_PASSED);
        GLuint count = 0;
        glGetQueryObjectuiv(query, GL_QUERY_RESULT, &count);
        return count;
    };
    EXPECT_LT(fragments("raster"), 640 * 360 * 1.05);
    EXPECT_GT(fragments("raster,raster-parts=off"), 640 * 360 * 1.2);
}

TEST_F(Raster, ANearWallComesBeforeTheFarSideOfANodeThatHoldsTheEye) {
    // One mesh has a ball in front of the eye and a triangle behind it. Its second instance keeps it whole in the top
    // tree.
    Model model;
    test::addBall(model, {0, 0, -40}, 9, 60);
    ModelMesh& mesh = model.meshes.front();
    const auto first = static_cast<uint32_t>(mesh.vertices.size());
    for (const vec3& corner : {vec3(0, 0, 5), vec3(1, 0, 5), vec3(0, 1, 5)}) mesh.vertices.push_back({corner});
    mesh.parts[0].indices.insert(mesh.parts[0].indices.end(), {first, first + 1, first + 2});
    model.instances.push_back({"far off", 0, glm::translate(dmat4(1), {0, 0, 500})});
    test::addQuad(model, {-9, -9, -3}, {9, -9, -3}, {9, 9, -3}, {-9, 9, -3});
    LoadedScene loaded(buildScene(std::move(model)));
    EXPECT_EQ(test::Player(loaded, {Camera{}}, {320, 180}).play("frustum,raster").wrongPixels, 0U);

    Pipeline pipeline(loaded, parsePipeline("frustum,raster,raster-threads=1"));
    gl::Target target;
    drawAndWait(pipeline, loaded.view({}, {320, 180}), target, {Look::Plain});
    EXPECT_THAT(pipeline.technique(*table().findTechnique("raster"))->figures(),
                testing::Contains(testing::FieldsAre("triangles_rasterised", 2)));
}

TEST_F(Raster, AFrameEndsEvenIfDistancesOverflowOrAreNoNumbers) {
    LoadedScene loaded(buildScene(test::randomTown(3, 3)));
    Pipeline pipeline(loaded, parsePipeline("raster"));
    gl::Target target;
    const auto drawnFrom = [&](double z) {
        drawAndWait(pipeline, loaded.view({{0, 2, z}}, {160, 90}), target, {Look::Plain});
        const Counts& counts = pipeline.frame().counts;
        EXPECT_EQ(counts.trianglesDrawn + counts.trianglesCulled[Stage::Occlusion], loaded.scene().triangleCount) << z;
        return counts.trianglesDrawn;
    };
    const uint64_t before = drawnFrom(60);
    EXPECT_GT(before, 0U);
    for (const double z : {1e30, 1e300, std::numeric_limits<double>::quiet_NaN()}) drawnFrom(z);
    EXPECT_NEAR(drawnFrom(60), before, 5 + before / 50.0);
}

TEST(StripLayout, CoversTheScreenAndEvensOutTheWork) {
    // All the work lies in the left quarter of the screen.
    const auto costOf = [](const PixelRect& strip) {
        return 0.05 * std::max(0, std::min(strip.max.x, 250) - strip.min.x);
    };
    StripLayout layout(2);
    layout.place({1001, 7});
    EXPECT_EQ(costOf(layout.strips().front()), costOf({{0, 0}, {1000, 6}}));
    for (int frame = 0; frame < 60; ++frame) {
        std::vector<double> times;
        int next = 0;
        for (const PixelRect& strip : layout.strips()) {
            EXPECT_EQ(std::exchange(next, strip.max.x + 1), strip.min.x);
            times.push_back(costOf(strip));
        }
        EXPECT_EQ(next, 1001);
        layout.learn(times);
        layout.place({1001, 7});
    }
    ASSERT_EQ(layout.strips().size(), 3U);
    for (const PixelRect& strip : layout.strips()) EXPECT_LT(costOf(strip), 0.5 * costOf({{0, 0}, {1000, 6}}));
}

TEST_F(Raster, AWallThatTheNearPlaneCutsHidesNothing) {
    Model model;
    test::addQuad(model, {-9, -9, -4.5f}, {9, -9, 4.5f}, {9, 9, 4.5f}, {-9, 9, -4.5f});
    test::addBall(model, {4, 0, -12}, 2, 12);
    LoadedScene loaded(buildScene(std::move(model)));
    const double near = loaded.scene().nearDistance;
    test::Player player(loaded, {Camera{{0, 0, 0.9 * near}}}, {320, 180});
    const test::Playback played = player.play("frustum,raster");
    EXPECT_EQ(played.wrongPixels, 0U);
    EXPECT_GT(played.counts.trianglesDrawn, 100U);
}

}  // namespace
}  // namespace sightline
