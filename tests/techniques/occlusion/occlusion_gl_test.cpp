// The occlusion techniques side by side, and those that use a pyramid. What every technique must do is in
// every_technique_gl_test.cpp.
#include <random>

#include "culling/sketch.h"
#include "techniques/occlusion/shared/pyramid.h"
#include "techniques/occlusion/town_walk.h"

namespace sightline::occlusion_test {
namespace {

TEST(Pyramid, OfMinimaAgreesWithBruteForceAtOddSizes) {
    std::mt19937 random(1);
    const auto below = [&](const ivec2& limit) { return ivec2(random() % limit.x, random() % limit.y); };
    for (const ivec2 size : {ivec2(1, 1), ivec2(3, 70), ivec2(129, 67), ivec2(64, 64)}) {
        std::vector<float> pixels(size_t{1} * size.x * size.y, 1);
        const std::array holes = {size - 1, below(size), below(size)};
        for (const ivec2& hole : holes) pixels[hole.y * size.x + hole.x] = 0;
        Pyramid pyramid;
        pyramid.build(pixels, size, std::identity(), [](float a, float b) { return std::min(a, b); });

        for (int i = 0; i < 2000; ++i) {
            const ivec2 a = below(size);
            const ivec2 b = below(size);
            const PixelRect rect{glm::min(a, b), glm::max(a, b)};
            const PixelRect tiles{rect.min / 4 * 4, rect.max / 4 * 4 + 3};
            const bool whole = std::ranges::all_of(holes, [&](const ivec2& hole) {
                return tiles.intersection({hole, hole}).empty();
            });
            ASSERT_EQ(pyramid.reaches(rect, 1), whole);
        }
    }
}

TEST_F(TownWalk, EachTechniqueLosesNothingAndCullsMostOfWhatIsInView) {
    const uint64_t inView = player_.play("frustum").counts.trianglesDrawn;
    for (const std::string technique :
         {"queries", "queries,batch-conflict=overlap", "queries,query-answer=count", "queries-wait", "chc",
          "chc,prepass", "chc,chc-batch=1,chc-frames=1", "chc,chc-tight-bounds=off",
          "chc,chc-tight-bounds=on,tree=kd,straddle=both,volume=obb", "hiz", "hiz,prepass", "hiz,hiz-gpu-clusters=0",
          "hiz,hiz-gpu-clusters=0,prepass", "hom", "hom,prepass", "vob", "vob,prepass", "horizon"}) {
        const test::Playback played = player_.play("frustum," + technique);
        EXPECT_EQ(played.wrongPixels, 0U) << technique;
        EXPECT_LT(played.counts.trianglesDrawn, inView / 2) << technique;
    }
}

TEST_F(TownWalk, HiZWaitsOnlyWhereItReadsBack) {
    EXPECT_EQ(player_.play("frustum,hiz").counts.waits == 0, gl::driver().compute);
    EXPECT_GT(player_.play("frustum,hiz,hiz-gpu-clusters=0").counts.waits, 0U);
}

TEST_F(TownWalk, LossySettingsSaySoAndCullMore) {
    for (const auto& [exact, setting] : {std::pair<std::string, std::string>("frustum,vob", ",vob-step=16"),
                                         {"frustum,queries", ",query-pixels=50"}}) {
        EXPECT_FALSE(parsePipeline(exact + setting).exact()) << setting;
        EXPECT_LT(player_.play(exact + setting).counts.trianglesDrawn, player_.play(exact).counts.trianglesDrawn)
            << setting;
    }
}

TEST_F(TownWalk, TheFirstFrameAfterAResizeIsRightAndEachSketchShowsSomething) {
    Pipeline none(loaded_, parsePipeline("none"));
    gl::Target target;
    for (const std::string technique : {"queries", "chc", "hiz", "hiz,hiz-gpu-clusters=0", "hom", "vob", "horizon"}) {
        Pipeline pipeline(loaded_, parsePipeline("frustum," + technique));
        pipeline.waitUntilReady();
        for (const ivec2 size : {ivec2(64, 200), ivec2(1, 1), ivec2(403, 97)}) {
            const View view = loaded_.view(streetWalk()[0], size);
            drawAndWait(none, view, target, {Look::Plain});
            const FrameCapture reference = captureFrame(none, view, target, Look::Plain);
            drawAndWait(pipeline, view, target, {Look::Plain});
            EXPECT_TRUE(findWrongPixels(reference, captureFrame(pipeline, view, target, Look::Plain), pipeline, view)
                            .wrong.empty())
                << technique;
        }
        const Technique& shown = *pipeline.technique(*pipeline.spec().inStage(Stage::Occlusion));
        EXPECT_FALSE(shown.sketchNames().empty()) << technique;
        for (const std::string& name : shown.sketchNames()) {
            SketchLayer layer;
            shown.sketch(name, layer);
            EXPECT_GT(layer.lines.size() + layer.screenLines.size() + layer.buffers.size(), 0U) << name;
        }
    }
}

using HomTest = test::GlTest;

TEST_F(HomTest, AFenceHidesWhatIsBehindItOnlyAtALowerOpacity) {
    constexpr int kSlats = 40;
    Model model;
    test::addBall(model, {0, 0, -20}, 2, 40);
    for (int slat = 0; slat < kSlats; ++slat) {
        const float x = 0.2f * static_cast<float>(slat) - 4;
        test::addQuad(model, {x, -3, -4}, {x + 0.16f, -3, -4}, {x + 0.16f, 3, -4}, {x, 3, -4});
    }
    LoadedScene loaded(buildScene(std::move(model)));
    test::Player player(loaded, {Camera::lookingAt({0, 0, 0}, {0, 0, -1}, UpAxis::Y)}, kSize);
    const std::string exact = "frustum,hom,hom-passes=1,hom-occluders=" + std::to_string(2 * kSlats);
    EXPECT_EQ(player.play(exact).wrongPixels, 0U);

    const std::string lossy = exact + ",hom-opacity=0.5";
    EXPECT_FALSE(parsePipeline(lossy).exact());
    const test::Playback played = player.play(lossy);
    EXPECT_GT(played.wrongPixels, 0U);
    EXPECT_LT(played.counts.trianglesDrawn, loaded.scene().triangleCount / 10);
}

}  // namespace
}  // namespace sightline::occlusion_test
