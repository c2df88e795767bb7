#include <gtest/gtest.h>

#include "measure/checker.h"
#include "support/gl_test.h"
#include "support/shapes.h"
#include "support/studio.h"

namespace sightline {
namespace {

using test::differences;
using test::looking;
using test::Studio;

class Shadows : public test::GlTest {};

constexpr SunPosition kOverhead{0, 90};
const Camera kDownwards = looking({0, 4, 4}, {0, 0, 0});

/// The slab is far above the camera, and shadows the ground where x is negative.
Model groundUnderASlab() {
    const float reach = 300;
    Model model;
    test::addBox(model, {-reach, -1, -reach}, {reach, 0, reach});
    test::addBox(model, {-reach, 50, -reach}, {0, 51, reach});
    return model;
}

TEST_F(Shadows, ACasterOutsideTheViewCastsFromTheDoorstepToTheSkyline) {
    Studio studio(groundUnderASlab());
    for (const char* quality : {"good", "best"}) {
        const Image image = studio.shoot(looking({0, 3, 0}, {0, 0, -8}), quality, kOverhead);
        for (const double far : {5.0, 20.0, 60.0, 150.0}) {
            EXPECT_LT(studio.greyAt(image, {-far / 2, 0, -far}) + 25, studio.greyAt(image, {far / 2, 0, -far}))
                << quality << " at " << far;
        }
    }
    const Image without = studio.shoot(kDownwards, "good,shadows=off", kOverhead);
    EXPECT_EQ(studio.greyAt(without, {-2, 0, 0}), studio.greyAt(without, {2, 0, 0}));
}

TEST_F(Shadows, NoSurfaceShadowsItself) {
    Model model;
    test::addBox(model, {-400, -1, -400}, {400, 0, 400});
    Studio studio(model);
    for (const double height : {4.0, 20.0, 55.0, 90.0}) {
        const Camera camera = looking({3, 1.7, 5}, {0, 0, -4});
        const SunPosition sun{37, height};
        EXPECT_EQ(differences(studio.shoot(camera, "good,ground=off", sun),
                              studio.shoot(camera, "good,ground=off,shadows=off", sun), 1),
                  0)
            << height;
    }
}

TEST_F(Shadows, NoSunLeaksIntoAClosedRoomAndItStaysBrightEnoughToRead) {
    Model room;
    const uint32_t grey = test::addMaterial(room, {0.2f, 0.2f, 0.2f, 1});
    for (int side = 0; side < 6; ++side) {
        Aabb wall{vec3(-3.12f), vec3(3.12f)};
        (side < 3 ? wall.min : wall.max)[side % 3] = side < 3 ? 3 : -3;
        test::addBox(room, wall.min, wall.max, grey);
    }
    Model dark = room;
    dark.lighting.sun = vec3(0);
    Studio lit(room);
    Studio unlit(dark);
    for (const double azimuth : {20.0, 110.0, 225.0, 300.0}) {
        const Camera camera = looking({1, 0, 2}, {-3, azimuth < 200 ? -2 : 2, -3});
        const Image image = lit.shoot(camera, "good", SunPosition{azimuth, 30});
        EXPECT_EQ(differences(image, unlit.shoot(camera, "good", SunPosition{azimuth, 30}), 1), 0) << azimuth;
    }
    const Image still = lit.shoot(looking({1, 0, 2}, {-3, 0, -3}), "best");
    EXPECT_GT(std::ranges::min(still.pixels, {}, [](const u8vec4& pixel) { return pixel.g; }).g, 70);
    EXPECT_GT(std::abs(lit.greyAt(still, {-3, 0, -1}) - lit.greyAt(still, {-1, 0, -3})), 3);
}

TEST_F(Shadows, TheMapsAreCulledAndKeptAndScrollWithoutShimmer) {
    Studio studio(test::randomTown(3, 24));
    const Quality good = parseQuality("good");
    Runner runner(studio.loaded, parsePipeline("frustum"), {}, good);
    const auto countsAt = [&](const Camera& camera) {
        runner.draw(studio.view.emplace(studio.loaded.view(camera, Studio::kSize, Faces::Auto, good)), studio.target);
        return runner.pipeline()->shadowCounts();
    };
    const ShadowCounts first = countsAt(looking({0, 6, 0}, {9, 0, 9}));
    EXPECT_GT(first.trianglesCulled, first.trianglesDrawn);
    EXPECT_EQ(countsAt(looking({0, 6, 0}, {-9, 0, 3})).passes, 0U);

    Camera camera;
    for (int step = 1; step <= 20; ++step) {
        camera = looking({1.3 * step, 6, -0.9 * step}, {60, 0, 0});
        EXPECT_LT(countsAt(camera).trianglesDrawn, first.trianglesDrawn / 4);
    }
    const Image scrolled = studio.target.readImage();
    EXPECT_LE(differences(scrolled, studio.shoot(camera, "good"), 2), 3);
    EXPECT_GT(differences(scrolled, studio.shoot(camera, "good,shadows=off"), 2), 500);
}

TEST_F(Shadows, TheyFollowTheWorldAndTheCheckSeesOneThatIsLost) {
    Model model;
    test::addBox(model, {-20, -1, -20}, {20, 0, 20});
    test::addBall(model, {0, 60, 0}, 5, 40);
    Studio studio(model);
    Quality good = parseQuality("good");
    good.sun = kOverhead;
    Runner runner(studio.loaded, parsePipeline("none"), {}, good);
    const View view = studio.loaded.view(kDownwards, Studio::kSize, Faces::Auto, good);
    EffectsCheck check(studio.loaded);
    runner.draw(view, studio.target);
    check.takeReference(runner, view, studio.target);
    runner.draw(view, studio.target);
    EXPECT_TRUE(check.check(runner, view, studio.target).wrong.empty());

    World& world = studio.loaded.world();
    world.change([&](World::Editor& editor) {
        for (uint32_t i = 0; i < world.instanceSlots(); ++i)
            editor.setHidden(world.handleOf(i), world.instance(i).box.min.y > 40);
    });
    runner.draw(view, studio.target);
    EXPECT_GT(std::ssize(check.check(runner, view, studio.target).wrong), Studio::kSize.x * Studio::kSize.y / 3);
}

TEST_F(Shadows, EveryExactTechniqueGivesThePictureOfNone) {
    LoadedScene loaded(buildScene(test::randomTown(5, 5)));
    for (const char* quality : {"good", "best"}) {
        Plan plan{.size = {161, 91}, .quality = parseQuality(quality)};
        for (uint32_t seed = 0; seed < (quality[0] == 'g' ? 4U : 1U); ++seed)
            plan.cameras.push_back(test::randomCamera(seed, 5));
        for (const TechniqueRow& row : table().techniques) {
            const std::string text = "frustum,detail-pixels=0," + std::string(row.name);
            if (parsePipeline(text).exact()) plan.pipelines.push_back({text, parsePipeline(text)});
        }
        Report report(loaded, plan);
        Progress progress;
        for (Checker checker(loaded, plan, report, {}); checker.step(progress);) {
        }
        for (const RunResult& run : report.runs) {
            EXPECT_EQ(run.wrongPixels(), 0U) << run.pipeline << " at " << quality;
            EXPECT_LT(run.perFrame(run.totals().trianglesDrawn), static_cast<double>(loaded.scene().triangleCount));
        }
    }
}

}  // namespace
}  // namespace sightline
