#include "render/scene_renderer.h"

#include "render/merged_draws.h"
#include "scene/build.h"
#include "support/busy_workers.h"
#include "support/gl_hook.h"
#include "support/gl_test.h"
#include "support/shapes.h"

namespace sightline {
namespace {

class SceneRendererTest : public test::GlTest {
protected:
    static std::vector<Draw> allClusters(const World& world) {
        std::vector<Draw> draws;
        for (uint32_t instance = 0; instance < world.instanceSlots(); ++instance) {
            for (uint32_t cluster = 0; cluster < world.chunkOf(instance).clusterCount(); ++cluster)
                draws.push_back(wholeCluster(world, instance, cluster));
        }
        return draws;
    }

    /// What a query of this kind counts in a frame of `draw()`.
    GLuint count(GLenum kind, SceneRenderer& renderer, const View& view, const std::function<void()>& draw) {
        target.resize(view.size);
        renderer.begin(view, target, Look::Plain);
        renderer.clear();
        const gl::Query query;
        glBeginQuery(kind, query);
        draw();
        glEndQuery(kind);
        GLuint result = 0;
        glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
        return result;
    }

    /// Adds to `flushes` while the result lives.
    test::GlHook<&glFlush> countFlushes() {
        return test::GlHook<&glFlush>([this](auto real) {
            ++flushes;
            real();
        });
    }

    gl::Target target;
    size_t flushes = 0;
};

TEST_F(SceneRendererTest, APassThatIsFlushedOnItsWayDrawsEachTriangleOnce) {
    Model model;
    for (int i = 0; i < 9; ++i) test::addBall(model, {3 * i - 12, 0, -30}, 1, 33 + i);
    const Scene scene = buildScene(std::move(model));
    ASSERT_GT(scene.triangleCount, 40'000U);
    const World world(scene);
    SceneRenderer renderer(world);
    const View view(scene, {}, {160, 90});
    const std::vector<Draw> draws = allClusters(world);
    EXPECT_EQ(count(GL_PRIMITIVES_GENERATED, renderer, view, [&] { renderer.draw({draws}); }), scene.triangleCount);
    const std::vector<float> depths = target.readDepth();

    MergedDraws merged;
    merged.load(world, view, draws);
    EXPECT_EQ(count(GL_PRIMITIVES_GENERATED, renderer, view, [&] { renderer.issue(merged); }), scene.triangleCount);
    EXPECT_EQ(target.readDepth(), depths);
}

TEST_F(SceneRendererTest, ASoftwareDriverDrawsTheSkyOnlyInItsArea) {
    if (!gl::driver().software) GTEST_SKIP() << "A GPU draws it everywhere.";
    const Scene scene = buildScene(test::randomTown(1, 1));
    const World world(scene);
    SceneRenderer renderer(world);
    const View view(scene, {}, {300, 90});
    const auto pixelsOfSky = [&](const SkyArea& sky) {
        return count(GL_SAMPLES_PASSED, renderer, view, [&] {
            renderer.begin(view, target, Look::Shaded);
            renderer.finish(DrawList{}, sky);
        });
    };
    SkyArea sky;
    sky.setNowhere(view.size);
    EXPECT_EQ(pixelsOfSky(sky), 0U);
    // The first two join, and the third has an empty square before it.
    for (const ivec2& pixel : {ivec2(60, 3), ivec2(69, 7), ivec2(299, 3), ivec2(60, 89)}) sky.add({pixel, pixel});
    EXPECT_EQ(pixelsOfSky(sky), 10U * 5 + 1 + 1);
    EXPECT_EQ(pixelsOfSky({}), 300U * 90);
}

TEST_F(SceneRendererTest, ASoftwareDriverIsFlushedEarlyInEachFrameAndThenSeldom) {
    if (!gl::driver().software) GTEST_SKIP() << "Only a software driver is flushed.";
    Model model;
    test::addBall(model, {0, 0, -30}, 1, 32);
    const Scene scene = buildScene(std::move(model));
    ASSERT_GT(scene.triangleCount, 3'000U);
    ASSERT_LT(scene.triangleCount, 5'000U);
    const World world(scene);
    SceneRenderer renderer(world);
    const View view(scene, {}, {160, 90});
    target.resize(view.size);
    const auto counter = countFlushes();
    for (size_t frame = 1; frame <= 2; ++frame) {
        renderer.begin(view, target, Look::Plain);
        for (int pass = 0; pass < 2; ++pass) {
            renderer.draw({allClusters(world)});
            EXPECT_EQ(flushes, frame) << pass;
        }
    }
}

TEST_F(SceneRendererTest, ASoftwareDriversFlushWaitsUntilAWorkerLeavesItsCore) {
    if (!gl::driver().software) GTEST_SKIP() << "Only a software driver is flushed.";
    Model model;
    test::addBall(model, {0, 0, -30}, 1, 32);
    const Scene scene = buildScene(std::move(model));
    const World world(scene);
    SceneRenderer renderer(world);
    const View view(scene, {}, {160, 90});
    target.resize(view.size);
    const auto counter = countFlushes();
    renderer.begin(view, target, Look::Plain);
    test::withBusyWorkers(WorkerPool::cores(), [&] { renderer.draw({allClusters(world)}); });
    EXPECT_EQ(flushes, 0U);
    renderer.draw({allClusters(world)});
    EXPECT_EQ(flushes, 1U);
}

TEST_F(SceneRendererTest, JoiningDrawsLeavesRoomForASoftwareDriversFlushes) {
    if (!gl::driver().software) GTEST_SKIP() << "Only a software driver is flushed.";
    Model model;
    test::addBall(model, {0, 0, -30}, 1, 160);
    const Scene scene = buildScene(std::move(model));
    const World world(scene);
    SceneRenderer renderer(world);
    const View view(scene, {}, {160, 90});
    const auto counter = countFlushes();
    const std::vector<Draw> neighbours = allClusters(world);
    const std::vector<Draw> instances(3'000, neighbours.front());
    for (const std::vector<Draw>* draws : {&neighbours, &instances}) {
        size_t triangles = 0;
        for (const Draw& draw : *draws) triangles += draw.triangles.count();
        ASSERT_GT(triangles, 100'000U);
        flushes = 0;
        size_t commands = 0;
        EXPECT_EQ(count(GL_PRIMITIVES_GENERATED, renderer, view, [&] { commands = renderer.draw({*draws}); }),
                  triangles);
        EXPECT_GE(flushes, triangles / 13'000);
        if (draws == &neighbours || gl::driver().multiDrawIndirect) {
            EXPECT_LT(commands, triangles / 2'000);
        }
    }
}

TEST_F(SceneRendererTest, AReadOfSomeDepthsLeavesTheOthers) {
    Model model;
    test::addBall(model, {0, 0, -3}, 2, 16);
    const Scene scene = buildScene(std::move(model));
    const World world(scene);
    SceneRenderer renderer(world);
    const View view(scene, {}, {41, 30});
    EXPECT_GT(count(GL_SAMPLES_PASSED, renderer, view, [&] { renderer.draw({allClusters(world)}); }), 200U);
    std::vector<float> expected = target.readDepth();
    EXPECT_TRUE(std::ranges::equal(renderer.readDepth({{0, 0}, view.size - 1}), expected));

    renderer.clear();
    const PixelRect part{{17, 9}, {25, 20}};
    for (ptrdiff_t y = part.min.y; y <= part.max.y; ++y)
        std::fill_n(expected.begin() + y * view.size.x + part.min.x, part.max.x - part.min.x + 1, 0.0f);
    EXPECT_TRUE(std::ranges::equal(renderer.readDepth(part), expected));
}

TEST_F(SceneRendererTest, ASoftwareDriverIsNeverFarBehindItsFlushes) {
    if (!gl::driver().software) GTEST_SKIP() << "Only a software driver is flushed.";
    target.resize({2048, 2048});
    target.bind();
    std::vector<gl::Fence> fences;
    for (size_t i = 0; i < 3 * gl::kMostSoftwareFlushes; ++i) {
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        fences.emplace_back();
        gl::startSoftwareDrawing();
        if (i >= gl::kMostSoftwareFlushes) {
            EXPECT_TRUE(fences[i - gl::kMostSoftwareFlushes].passed()) << i;
        }
    }
}

TEST_F(SceneRendererTest, SortingByAFewStatesKeepsTheNearestDrawsFirst) {
    // A small sign is nearest, then a curtain of another surface, and behind that many more of the first.
    Model model;
    const uint32_t paint = test::addMaterial(model, vec4(1));
    const uint32_t cloth = test::addMaterial(model, vec4(1), Sidedness::Two);
    test::addQuad(model, {0, 0, -4}, {0.1, 0, -4}, {0.1, 0.1, -4}, {0, 0.1, -4}, paint);
    test::addQuad(model, {-50, -50, -5}, {50, -50, -5}, {50, 50, -5}, {-50, 50, -5}, cloth);
    for (int i = 0; i < 64; ++i) test::addBall(model, {0, 0, -20 - 2 * i}, 1 + 0.15f * i * i / 16, 6, paint);
    const Scene scene = buildScene(std::move(model));
    const World world(scene);
    SceneRenderer renderer(world);
    const View view(scene, {}, {160, 90});
    std::vector<Draw> draws = allClusters(world);
    std::ranges::sort(draws, {}, [&](const Draw& draw) {
        return -(world.instance(draw.instance).transform * vec4(world.clusterOf(draw).box.max, 1)).z;
    });
    ASSERT_GE(draws.size(), 64U);

    DrawPacket byState;
    byState.load(renderer.chunks(), view, {draws}, Selection::Solid);
    const GLuint hidden = count(GL_SAMPLES_PASSED, renderer, view, [&] { renderer.issue(byState); }) - 160 * 90;
    const std::vector<float> depths = target.readDepth();
    EXPECT_GT(hidden, 1000U);
    EXPECT_LT(count(GL_SAMPLES_PASSED, renderer, view, [&] { renderer.draw({draws}); }) - 160 * 90, hidden / 2);
    EXPECT_EQ(target.readDepth(), depths);
}

TEST_F(SceneRendererTest, TheCutOutsOfAPartialClusterGoNearestFirst) {
    // Each card fills the picture, and the file lists the farthest first.
    Model model;
    const uint32_t leaf = test::addMaterial(model, vec4(1), Sidedness::Two, AlphaMode::Mask);
    for (int i = 0; i < 8; ++i) {
        const auto z = static_cast<float>(i - 10);
        test::addQuad(model, {-50, -50, z}, {50, -50, z}, {50, 50, z}, {-50, 50, z}, leaf);
    }
    const Scene scene = buildScene(std::move(model));
    const World world(scene);
    SceneRenderer renderer(world);
    const View view(scene, {}, {160, 90});
    std::vector<Draw> draws = allClusters(world);
    ASSERT_EQ(draws.size(), 1U);
    EXPECT_GT(count(GL_SAMPLES_PASSED, renderer, view, [&] { renderer.draw({draws}); }), 4U * 160 * 90);
    draws[0].triangles.clear(0);
    EXPECT_EQ(count(GL_SAMPLES_PASSED, renderer, view, [&] { renderer.draw({draws}); }), 160U * 90);
}

}  // namespace
}  // namespace sightline
