// Level of detail beside the other techniques.
#include <fmt/format.h>

#include <algorithm>

#include "support/buildings.h"
#include "techniques/lod/lod_run.h"

namespace sightline::lod_test {
namespace {

TEST_F(Lod, CullingLosesNothingOfWhatTheLevelsShow) {
    LoadedScene loaded(buildScene(lodAvenue()));
    const std::array cameras = {overAvenue(60, 8), overAvenue(50, 14), lodCamera({90, 5, 0}, {0, 5, -90})};
    std::vector<std::string> others = {"auto", "classic,volume=obb,tree=kd,straddle=both",
                                       "chc,volume=hull,straddle=split"};
    for (const TechniqueRow& row : table().techniques) {
        // Those that seal cracks keep their walls in full detail, which is another picture. `gpu` has no levels.
        if (!row.lossy && !row.sealsCracks && !row.replacesTraversal) others.emplace_back(row.name);
    }
    for (const std::string way : {"discrete", "blend", "continuous"}) {
        const std::string lod = "frustum,lod,lod-pixels=4,detail-pixels=0,lod-switch=" + way;
        LodRun alone(loaded, lod);
        std::vector<std::vector<float>> depths;
        depths.reserve(cameras.size());
        for (const Camera& camera : cameras) depths.push_back(alone.depth(camera));
        for (const std::string& other : others) {
            LodRun run(loaded, fmt::format("{},{}", other, lod));
            for (size_t i = 0; i < cameras.size(); ++i)
                EXPECT_TRUE(run.depth(cameras[i]) == depths[i]) << way << " " << other;
        }
        EXPECT_LT(LodRun(loaded, lod + ",raster").drawn(cameras[0]), alone.drawn(cameras[0])) << way;
    }
}

/// Keeps the walls of another technique in full detail, and culls nothing.
class WallKeeper : public Filter {
public:
    static inline std::vector<uint8_t> walls;
    static std::unique_ptr<Technique> make(const TechniqueContext& /*context*/) {
        return std::make_unique<WallKeeper>();
    }

    std::span<const uint8_t> assumedOccluders() const override { return walls; }
    void test(const Space& /*space*/, std::span<Visit> /*visits*/, std::span<Verdict> /*verdicts*/,
              Counts& /*counts*/) const override {}
};

/// Balls in rooms or behind buildings. Those are so small that a coarse level of detail would drop them.
Model wallsBeforeBalls(bool rooms) {
    Model model = rooms ? test::rowOfRooms(4) : Model();
    for (int i = 0; !rooms && i < 5; ++i) test::addBox(model, {-50 + 20 * i, 0, -30}, {-30 + 20 * i, 20, -20});
    const uint32_t ball =
        rooms ? test::addBall(model, {2, 1.5, 1}, 0.4f, 14) : test::addBall(model, {0, 5, -60}, 0.8f, 14);
    for (int i = 1; i < 4; ++i) model.instances.push_back({"ball", ball, glm::translate(dmat4(1), dvec3(4 * i, 0, 0))});
    if (!rooms) test::addBall(model, {0, 0, -900}, 300, 40);
    return model;
}

TEST_F(Lod, TechniquesThatGoByWallsHideOnlyWithWhatIsDrawn) {
    const TechniqueRow keeper{.name = "keeper", .stage = Stage::Cells, .make = WallKeeper::make};
    for (const std::string other : {"portals", "pvs", "shafts", "horizon"}) {
        SCOPED_TRACE(other);
        const bool rooms = other.starts_with('p');
        LoadedScene loaded(buildScene(wallsBeforeBalls(rooms)));
        const TechniqueRow& row = *table().findTechnique(other);
        const View view =
            loaded.view(rooms ? lodCamera({1, 1.5, 1}, {16, 1.5, 1}) : lodCamera({1, 2, 30}, {0, 2, -60}), kLodSize);
        gl::Target target;
        const auto depthOf = [&](Pipeline& pipeline) {
            pipeline.waitUntilReady();
            drawAndWait(pipeline, view, target, {Look::Plain});
            return target.readDepth();
        };
        for (const std::string lod :
             {"lod,lod-pixels=4", "lod,lod-pixels=1000", "lod,lod-pixels=40,lod-switch=alpha"}) {
            Pipeline both(loaded, parsePipeline(fmt::format("{},{}", lod, other)));
            const std::vector<float> depth = depthOf(both);
            ASSERT_TRUE(both.ran(row)) << both.technique(row)->status();
            EXPECT_GT(std::ranges::max(depth), 0) << lod;
            if (lod.ends_with('4')) {
                EXPECT_GT(both.frame().counts.trianglesCulled[row.stage], 0U);
            }

            const std::span<const uint8_t> walls = both.technique(row)->assumedOccluders();
            WallKeeper::walls.assign(walls.begin(), walls.end());
            EXPECT_GT(std::ranges::count(walls, 0), 0);
            PipelineSpec unculled = parsePipeline(lod);
            unculled.techniques.insert(unculled.techniques.begin(), &keeper);
            Pipeline reference(loaded, unculled);
            EXPECT_TRUE(depthOf(reference) == depth) << lod;
        }

        Pipeline budgeted(loaded, parsePipeline("frustum,lod,lod-budget=20," + other));
        depthOf(budgeted);
        EXPECT_FALSE(budgeted.ran(row));
        EXPECT_LE(budgeted.frame().counts.trianglesDrawn, 20U);
    }
}

TEST_F(Lod, AutoTriesNoPortalsBesideIt) {
    LoadedScene loaded(buildScene(test::rowOfRooms(4, true)));
    const TechniqueRow& portals = *table().findTechnique("portals");
    const View view = loaded.view(lodCamera({1, 1.5, 1}, {16, 1.5, 1}), kLodSize);
    gl::Target target;
    for (const bool withLod : {false, true}) {
        Pipeline pipeline(loaded, parsePipeline(withLod ? "auto,lod" : "auto"));
        // Frames that are said to be slow earn every move a trial.
        for (int frame = 0; frame < 1000 && pipeline.technique(portals) == nullptr; ++frame) {
            const SubmittedFrame submitted = pipeline.submit(view, target, {Look::Plain});
            pipeline.report(submitted.ticket, {150, 100, pipeline.counts(), 150});
        }
        EXPECT_EQ(pipeline.technique(portals) == nullptr, withLod);
    }
}

TEST_F(Lod, AnItemInSeveralCellsIsJudgedWhole) {
    LoadedScene loaded(buildScene(lodAvenue()));
    LodRun once(loaded, "frustum,tree=flat");
    LodRun listedTwice(loaded, "frustum,straddle=both,leaf-size=1");
    for (const double x : {-40, -13, 3, 30}) {
        const Camera camera = lodCamera({x, 6, 25}, {0, 6, -20});
        EXPECT_LE(listedTwice.drawn(camera), once.drawn(camera));
        EXPECT_TRUE(listedTwice.depth(camera) == once.depth(camera));
    }
}

}  // namespace
}  // namespace sightline::lod_test
