// How levels are made, kept and chosen.
#include <fmt/format.h>

#include "base/files.h"
#include "techniques/cells/bake.h"
#include "techniques/lod/level_table.h"
#include "techniques/lod/lod_run.h"

namespace sightline::lod_test {
namespace {

constexpr std::array kLodSwitches = {"discrete", "blend", "alpha", "geomorph", "continuous"};

TEST_F(Lod, EveryWayOfSelectingSimplifiesFlatShadedTowersWithDistance) {
    LoadedScene loaded(buildScene(lodAvenue()));
    EXPECT_GT(lodError(loaded, "frustum,lod", {overAvenue(40)}).psnr().value_or(0), 28);
    for (const std::string select : {"error", "range", "area", "samples"}) {
        LodRun run(loaded, "lod,lod-select=" + select);
        const uint64_t near = run.drawn(overAvenue(40));
        EXPECT_LT(near, loaded.scene().triangleCount / 2) << select;
        EXPECT_LT(run.drawn(overAvenue(600)), near / 2) << select;
    }
    EXPECT_EQ(LodRun(loaded, "lod,lod-pixels=0").drawn(overAvenue(40)), loaded.scene().triangleCount);

    Camera flat = overAvenue(40);
    LodRun run(loaded, "lod");
    flat.orthographicHeight = 5;
    const uint64_t zoomedIn = run.drawn(flat);
    flat.orthographicHeight = 500;
    EXPECT_LT(run.drawn(flat), zoomedIn / 4);
}

TEST_F(Lod, AColourOnAFlatWallStaysWhileItIsWiderThanTheError) {
    Model model = lodAvenue();
    model.meshes[0] = towerMesh(0);
    model.instances = {{"tower", 0}};
    LoadedScene loaded(buildScene(model));
    const Camera near = lodCamera({0, 6, 40}, {0, 6, 0});
    EXPECT_GT(lodError(loaded, "lod", {near}).psnr().value_or(100), 40);
    EXPECT_LT(LodRun(loaded, "lod").drawn(lodCamera({0, 6, 900}, {0, 6, 0})), 30U);
}

TEST_F(Lod, SamplesGiveLessToWhatIsMostlyHidden) {
    Model model = lodAvenue();
    test::addBox(model, {-90, 0, 30}, {90, 9, 31});
    LoadedScene loaded(buildScene(model));
    const Camera camera = overAvenue(50, 8);
    LodRun samples(loaded, "frustum,lod,lod-select=samples,lod-area=1");
    EXPECT_GT(samples.draw(camera).counts.queries, 0U);
    EXPECT_LT(samples.drawn(camera), LodRun(loaded, "frustum,lod,lod-select=area,lod-area=1").drawn(camera) * 2 / 3);
}

TEST_F(Lod, FocusSavesOffCentreAndMoreInMotion) {
    LoadedScene loaded(buildScene(lodAvenue()));
    LodRun focused(loaded, "lod,lod-focus=on,lod-hysteresis=0");
    const uint64_t still = focused.drawn(overAvenue(40));
    EXPECT_LT(still, LodRun(loaded, "lod,lod-hysteresis=0").drawn(overAvenue(40)));
    focused.draw(lodCamera({5, 30, 40}, {40, 0, -80}));
    EXPECT_LT(focused.drawn(overAvenue(40)), still);
    EXPECT_EQ(focused.drawn(overAvenue(40)), still);
}

TEST_F(Lod, TheBudgetHoldsInEveryFrameAndIsMostlyUsed) {
    LoadedScene loaded(buildScene(lodAvenue()));
    for (const std::string way : kLodSwitches) {
        for (const uint64_t budget : {40, 6000}) {
            LodRun run(loaded, fmt::format("lod,lod-pixels=0.1,lod-switch={},lod-budget={}", way, budget));
            for (const double z : {40, 30, -200, 100}) {
                uint64_t triangles = 0;
                for (const Draw& draw : run.draw(overAvenue(z)).draws) triangles += draw.triangles.count();
                EXPECT_LE(triangles, budget) << way;
                EXPECT_GE(triangles, budget > 1000 && way != "alpha" ? budget / 3 : 0) << way;
            }
        }
    }
}

TEST_F(Lod, TheViewCountsTheTrianglesOfEachLevel) {
    LoadedScene loaded(buildScene(lodAvenue()));
    LodRun run(loaded, "frustum,lod");
    const uint64_t drawn = run.drawn(overAvenue(25, 10));
    const std::unique_ptr<ViewMethod> view = findView("lod").make();
    run.apply(*view);
    double total = 0;
    for (const Figure& figure : view->counts()) total += figure.value;
    EXPECT_EQ(total, static_cast<double>(drawn));
    EXPECT_GE(view->legend().size(), 4U);
}

TEST_F(Lod, LevelsAreCachedAndADamagedFileIsMadeAgain) {
    const Scene scene = buildScene(lodAvenue());
    const auto drawn = [&] {
        LoadedScene loaded(scene);
        return LodRun(loaded, "lod").drawn(overAvenue(40));
    };
    const uint64_t expected = drawn();
    const std::string file = readFile(bakePath(scene, "lod"));
    EXPECT_EQ(drawn(), expected);
    writeFile(bakePath(scene, "lod"), file.substr(0, file.size() / 2));
    EXPECT_EQ(drawn(), expected);
    EXPECT_TRUE(readFile(bakePath(scene, "lod")) == file);

    Progress progress;
    std::vector<LevelTable> tables = makeLevels(scene, true, progress);
    EXPECT_TRUE(decodeLevels(encodeLevels(tables), scene));
    std::vector<LevelTable> astray = tables;
    astray[0].moving.morphs.at(0).position.x = 1e6f;
    EXPECT_FALSE(decodeLevels(encodeLevels(astray), scene));
    tables[0].geometry.indices.at(0) = kNone;
    EXPECT_FALSE(decodeLevels(encodeLevels(tables), scene));
}

TEST_F(Lod, APipelineDrawsWhileItsLevelsAreMadeAndThenTakesThemUp) {
    LoadedScene loaded(buildScene(lodPlanet()));
    Pipeline pipeline(loaded, parsePipeline("auto,lod,lod-switch=geomorph"));
    const View view = loaded.view(lodCamera({900, 0, 0}, dvec3(0)), kLodSize);
    gl::Target target;
    drawAndWait(pipeline, view, target);
    EXPECT_GT(pipeline.frame().counts.trianglesDrawn, 0U);
    loaded.sideTables().waitForAll();
    drawAndWait(pipeline, view, target);
    EXPECT_GT(pipeline.frame().counts.trianglesCulled[Stage::Lod], loaded.scene().triangleCount / 2);
    EXPECT_EQ(test::accountedFor(pipeline.frame().counts), loaded.scene().triangleCount);
}

}  // namespace
}  // namespace sightline::lod_test
