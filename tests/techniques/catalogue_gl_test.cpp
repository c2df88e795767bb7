// Seeded samples of the combinations of techniques, trees, straddle policies and volumes, against the picture of
// `none`.
#include "gl/driver.h"
#include "import/import.h"
#include "import/path_file.h"
#include "support/files.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/random.h"
#include "support/shapes.h"

namespace sightline {
namespace {

using Catalogue = test::GlTest;

/// The frustum, an exact technique or none for each later stage, and any value of the settings that shape them.
std::string randomPipeline(test::Random& random) {
    std::string text = "frustum,detail-pixels=0";
    for (const Stage stage : {Stage::Cells, Stage::Detail, Stage::Backface, Stage::Occlusion}) {
        std::vector<std::string> choices = {""};
        for (const TechniqueRow& row : table().techniques) {
            if (row.stage == stage && !row.lossy) choices.push_back("," + std::string(row.name));
        }
        text += choices[random.below(choices.size())];
    }
    for (const char* name :
         {"tree", "straddle", "bsp-planes", "volume", "masking", "plane-coherency", "motion-coherency"}) {
        const SettingRow& row = *table().findSetting(name);
        const size_t value = random.below(row.choices.empty() ? 2 : row.choices.size());
        text += "," + std::string(name) + "=" + formatSetting(row, static_cast<double>(value));
    }
    text += ",mask-sectors=" + std::to_string(1 + random.below(4));
    return text + (random.below(2) == 0 ? ",leaf-size=1" : "");
}

void expectExact(LoadedScene& loaded, const std::vector<Camera>& cameras, const ivec2& size, int samples,
                 test::Random& random) {
    test::Player player(loaded, cameras, size);
    for (int i = 0; i < samples; ++i) {
        const std::string pipeline = randomPipeline(random);
        const test::Playback played = player.play(pipeline);
        EXPECT_EQ(played.wrongPixels, 0U) << loaded.scene().name << ": " << pipeline;
    }
}

Scene load(const std::string& file) {
    Progress progress;
    return loadScene({file}, {}, progress);
}

std::vector<Camera> townCameras() {
    std::vector<Camera> cameras(5);
    for (uint32_t seed = 0; seed < cameras.size(); ++seed) cameras[seed] = test::randomCamera(seed, 6);
    return cameras;
}

TEST_F(Catalogue, CombinationsAreExactOnTheSightCases) {
    test::Random random(1);
    for (const std::string& name : test::sightCases()) {
        const std::string stem = test::dataFile("sight/" + name);
        LoadedScene loaded(load(stem + ".glb"));
        expectExact(loaded, readPath(stem + ".path").frames(), {1279, 719}, 4, random);
    }
}

TEST_F(Catalogue, CombinationsAreExactInATown) {
    test::Random random(2);
    LoadedScene loaded(buildScene(test::randomTown(3, 6)));
    expectExact(loaded, townCameras(), {321, 203}, 50, random);
}

TEST_F(Catalogue, CombinationsAreExactOnRealScenes) {
    SKIP_WITHOUT_REAL_SCENES();
    test::Random random(3);
    for (const std::string file : {"munich/munich.obj", "sibenik/sibenik.glb", "middelburg/10-72-338-LoD22-3D.obj"}) {
        LoadedScene loaded(load(test::realScene(file)));
        const Path path = readPath(test::realScene(file.substr(0, file.find('/')) + "/walk.path"));
        expectExact(loaded, path.frames(4), {640, 360}, 6, random);
    }
}

TEST_F(Catalogue, EveryVolumeIsAnExactProxyAndOnlyTheSphereHidesLessThanTheBox) {
    LoadedScene loaded(buildScene(test::randomTown(4, 6)));
    test::Player player(loaded, townCameras(), {640, 360});
    std::map<std::string, uint64_t> drawn;
    for (const std::string volume : {"aabb", "sphere", "obb", "kdop", "hull"}) {
        const test::Playback played = player.play("frustum,queries-wait,query-leaf=0,volume=" + volume);
        EXPECT_EQ(played.wrongPixels, 0U) << volume;
        EXPECT_GT(played.counts.trianglesCulled[Stage::Occlusion], played.counts.trianglesDrawn / 4) << volume;
        drawn[volume] = played.counts.trianglesDrawn;
    }
    EXPECT_LE(drawn["obb"], drawn["aabb"]);
    EXPECT_LT(drawn["kdop"], drawn["aabb"]);
    // Without clip control the margins are so wide that most hulls give way to their boxes.
    EXPECT_LE(drawn["hull"], drawn["aabb"] - (gl::driver().clipControl ? 1 : 0));
    EXPECT_LT(drawn["aabb"], drawn["sphere"]);
}

TEST_F(Catalogue, ClusterCostChangesTheClustersAndNotThePicture) {
    LoadedScene loaded(buildScene(test::randomTown(5, 6)));
    test::Player player(loaded, townCameras(), {321, 203});
    Pipeline held(loaded, parsePipeline("cluster-cost=3"));
    const test::Playback cheap = player.play("backface-clusters,cluster-cost=0");
    const test::Playback dear = player.play("backface-clusters,cluster-cost=1000");
    EXPECT_EQ(cheap.wrongPixels + dear.wrongPixels, 0U);
    EXPECT_GT(cheap.counts.trianglesCulled[Stage::Backface], dear.counts.trianglesCulled[Stage::Backface]);

    EXPECT_NE(&held.loaded(), &loaded);
    EXPECT_EQ(&loaded.variantFor(held.spec().settings), &held.loaded());
    EXPECT_EQ(&held.loaded().variantFor(Settings(table())), &loaded);
}

/// Summed over a few frames of a path, with no reference pictures.
Counts countAlong(LoadedScene& loaded, const std::string& path, const std::string& text) {
    Pipeline pipeline(loaded, parsePipeline(text));
    pipeline.waitUntilReady();
    gl::Target target;
    Counts counts;
    for (const Camera& camera : readPath(test::realScene(path)).frames(5)) {
        drawAndWait(pipeline, loaded.view(camera, {1280, 720}), target, {Look::Plain});
        counts.add(pipeline.frame().counts);
    }
    return counts;
}

TEST_F(Catalogue, TechniquesRemoveTheirShareOfWhatTheFrustumLeavesInTheRingTown) {
    SKIP_WITHOUT_REAL_SCENES();
    LoadedScene loaded(load(test::realScene("ring-town/ring-town.glb")));
    const auto street = [&](const std::string& text) { return countAlong(loaded, "ring-town/street.path", text); };
    const uint64_t inView = street("frustum").trianglesDrawn;
    EXPECT_LT(street("frustum,backface-clusters").trianglesDrawn, inView * 3 / 4);
    EXPECT_LT(street("frustum,hom").trianglesDrawn, inView / 5);
    EXPECT_LT(street("frustum,vob").trianglesDrawn, inView / 5);

    const Counts sorted = street("frustum,queries");
    EXPECT_LE(4 * sorted.waits, street("frustum,queries-wait").waits);
    EXPECT_LT(sorted.trianglesDrawn, street("frustum,queries-batch").trianglesDrawn);
}

TEST_F(Catalogue, TheHorizonRemovesMostOfWhatTheFrustumLeavesInMunich) {
    SKIP_WITHOUT_REAL_SCENES();
    LoadedScene loaded(load(test::realScene("munich/munich.obj")));
    EXPECT_LT(countAlong(loaded, "munich/walk.path", "frustum,horizon").trianglesDrawn,
              countAlong(loaded, "munich/walk.path", "frustum").trianglesDrawn * 3 / 10);
}

}  // namespace
}  // namespace sightline
