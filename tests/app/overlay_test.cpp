// Everything but the window itself, with a clock of its own.
#include <algorithm>
#include <chrono>
#include <thread>

#include "app/window/session.h"
#include "scene/build.h"
#include "support/files.h"
#include "support/gl_test.h"
#include "support/window_aids.h"
#include "ui/switches.h"

namespace sightline {
namespace {

using test::wallAndBalls;
using test::Words;

class Overlaid : public test::GlTest {
protected:
    static constexpr ivec2 kSize{800, 720};

    Overlaid() {
        overlay.setDisplay(kSize, 1);
        screen.resize(kSize);
        state.controls.pipeline = parsePipeline("none");
        frame();
    }

    void frame(const std::vector<gl::Event>& events = {}) {
        session.update(input.handle(events, overlay, state, 0.5), 0.5);
        session.draw(kSize / 4, 0, 0.5);
        overlay.settle(state);
        screen.bind();
        overlay.draw();
    }

    void press(int key) { frame({{gl::Event::Kind::Key, key, true}, {gl::Event::Kind::Key, key, false}}); }

    static std::vector<gl::Event> clickAt(const vec2& place) {
        return {{.kind = gl::Event::Kind::Pointer, .value = place},
                {gl::Event::Kind::Button, gl::kLeftButton, true},
                {gl::Event::Kind::Button, gl::kLeftButton, false}};
    }

    uint64_t drawn() const { return state.readouts.main.meter.counts().trianglesDrawn; }

    ui::State state;
    ui::Overlay overlay;
    Input input;
    gl::Target screen;
    Session session{{.loaded = std::make_unique<LoadedScene>(buildScene(wallAndBalls()))}, Camera(), {}, state};
};

TEST_F(Overlaid, EachStageHasASwitchThatTheMouseFlips) {
    // The switches are in one column, at whatever heights.
    std::vector<Stage> flipped;
    for (float y = 100; y < kSize.y; y += 12) {
        state.controls.pipeline = parsePipeline("none");
        input.handle(clickAt({64, y}), overlay, state, 0.5);
        const PipelineSpec& spec = state.controls.pipeline;
        if (spec.techniques.size() == 1) flipped.push_back(spec.techniques.front()->stage);
    }
    for (const TechniqueRow& row : table().techniques) EXPECT_GT(std::ranges::count(flipped, row.stage), 0) << row.name;
}

TEST_F(Overlaid, TouchingASwitchLeavesAutoWithWhatItHadChosen) {
    press('8');
    ASSERT_TRUE(state.controls.pipeline.automatic);
    PipelineSpec expected = ui::shownPipeline(state);
    ASSERT_NE(expected.inStage(Stage::Frustum), nullptr);
    expected.remove(*expected.inStage(Stage::Frustum));
    press('1');
    EXPECT_FALSE(state.controls.pipeline.automatic);
    EXPECT_EQ(state.controls.pipeline, expected);
}

TEST_F(Overlaid, FrozenCullingStaysWhileTheCameraLeaves) {
    press('1');
    const uint64_t before = drawn();
    press('F');
    session.goTo({{0, 0, 40}});
    frame();
    EXPECT_EQ(drawn(), before);
    press('F');
    EXPECT_GT(drawn(), before);
}

TEST_F(Overlaid, AClickNamesTheThingWhateverItsNameHolds) {
    press('O');
    frame(clickAt(vec2(kSize / 8)));
    ASSERT_TRUE(state.readouts.pick);
    EXPECT_EQ(state.readouts.pick->name, "%s%n##wall");
    press('O');
    EXPECT_TRUE(state.readouts.pick);
}

TEST_F(Overlaid, TheHalvesOfASplitScreenHaveTheirOwnCounts) {
    press('B');
    press('1');
    press('X');
    EXPECT_EQ(state.readouts.baseline.meter.counts().trianglesDrawn, session.scene().triangleCount);
    EXPECT_LT(drawn(), session.scene().triangleCount);
    EXPECT_TRUE(state.readouts.speedUp);
}

TEST_F(Overlaid, ARestingCameraGetsItsErrorAndItsBottleneckMeasured) {
    session.goTo({{0, 0, 40}});
    state.controls.pipeline = parsePipeline("detail,detail-pixels=1000");
    for (int i = 0; i < 20; ++i) frame();
    ASSERT_TRUE(state.readouts.error && state.readouts.bottleneck);
    EXPECT_GT(state.readouts.error->wrongShare, 0);
    EXPECT_TRUE(state.readouts.error->psnr);
}

TEST_F(Overlaid, TheErrorOfLevelsOfDetailIsMeasuredOnceTheyArrive) {
    session.goTo({{0, 0, 40}});
    state.controls.pipeline = parsePipeline("lod,lod-pixels=8");
    for (int i = 0; i < 5; ++i) frame();
    state.readouts.main.pipeline->waitUntilReady();
    for (int i = 0; i < 5; ++i) frame();
    ASSERT_TRUE(state.readouts.error);
    EXPECT_GT(state.readouts.error->wrongShare, 0);
}

TEST_F(Overlaid, CompareRanksThePipelinesOnARecordedPath) {
    session.player().toggleRecording(session.camera());
    press('S');
    session.player().toggleRecording(session.camera());
    state.controls.pipeline = parsePipeline("frustum,queries");
    state.controls.compare = {.entrants = {{parsePipeline("none")}}, .frames = 3};
    frame();
    session.startContest();
    while (state.readouts.comparing) frame();
    ASSERT_TRUE(state.readouts.contest);
    const ContestResult& result = *state.readouts.contest;
    ASSERT_EQ(result.ranking.size(), 2);
    EXPECT_LE(result.ranking[0].meanMs, result.ranking[1].meanMs);
    EXPECT_EQ(result.ranking[0].frameMs.size(), 3);
    EXPECT_EQ(result.gains.size(), 2);
}

TEST_F(Overlaid, EveryViewFinishesItsPictureUnderAutoAndWhileFrozen) {
    press('8');
    for (const bool frozen : {false, true}) {
        state.controls.frozen = frozen;
        for (const ViewRow& row : viewRows()) {
            state.controls.view = &row;
            frame();
            const ViewMethod* method = state.readouts.method;
            ASSERT_EQ(method != nullptr, row.make != nullptr) << row.name;
            // Each frame gets some of the work done, so far fewer than this are enough on any machine.
            for (int i = 0; i < 2000 && method != nullptr && method->completion() < 1; ++i) frame();
            EXPECT_TRUE(method == nullptr || method->completion() == 1) << row.name;
        }
    }
}

TEST_F(Overlaid, ADroppedFileIsAskedFor) {
    frame({{.kind = gl::Event::Kind::Drop, .files = {"/a.obj", "/b.obj"}}});
    ASSERT_EQ(state.requests.size(), 1);
    EXPECT_EQ(state.requests.front().action, ui::Action::Open);
    EXPECT_EQ(state.requests.front().names, (Words{"/a.obj", "/b.obj"}));
}

TEST(Bottlenecks, EachLoadIsNamedWhenItTakesTheMostTime) {
    const auto limit = [](const BottleneckTrials& trials) { return Bottleneck(trials).largest(); };
    EXPECT_EQ(limit({.frame = 10, .full = 9, .small = 2, .upload = 1}), Limit::Fill);
    EXPECT_EQ(limit({.frame = 10, .full = 9, .small = 8, .upload = 1}), Limit::Geometry);
    EXPECT_EQ(limit({.frame = 10, .full = 9, .small = 8, .upload = 7}), Limit::Transfer);
    EXPECT_EQ(limit({.frame = 10, .cpu = 7, .full = 3, .small = 2, .upload = 1}), Limit::Cpu);
    EXPECT_EQ(limit({.frame = 10, .cpu = 1, .waited = true, .full = 3, .small = 2, .upload = 1}), Limit::Waiting);
}

}  // namespace
}  // namespace sightline
