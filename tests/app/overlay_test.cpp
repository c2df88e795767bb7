// Everything but the window itself, with a clock of its own.
#include <algorithm>
#include <chrono>
#include <set>
#include <thread>

#include "app/window/guide.h"
#include "app/window/session.h"
#include "generate/generate.h"
#include "scene/build.h"
#include "support/changes.h"
#include "support/files.h"
#include "support/gl_test.h"
#include "support/window_aids.h"
#include "ui/switches.h"
#include "ui/widgets.h"
#include "ui/wording.h"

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
        controls.pipeline = parsePipeline("none");
        frame();
    }

    void frame(const std::vector<gl::Event>& events = {}) {
        session.update(input.handle(events, overlay, 0.5), 0.5);
        session.draw({kSize / 4}, 0.5);
        snapshot = session.snapshot();
        for (int round = 0; round < 4; ++round) input.layOut(overlay, 0);
        screen.bind();
        overlay.draw();
    }

    void execute(const ui::Command& command) {
        if (const auto* change = std::get_if<ui::command::ForControls>(&command)) {
            ui::apply(*change, controls, snapshot.picture);
        } else if (const auto* forSession = std::get_if<ui::command::ForSession>(&command)) {
            session.execute(*forSession);
        } else if (const auto* forState = std::get_if<ui::command::ForState>(&command)) {
            session.editor().execute(*forState);
        } else {
            forViewer.push_back(command);
        }
    }

    void press(int key) { frame({{gl::Event::Kind::Key, key, true}, {gl::Event::Kind::Key, key, false}}); }

    static std::vector<gl::Event> clickAt(const vec2& place) {
        return {{.kind = gl::Event::Kind::Pointer, .value = place},
                {gl::Event::Kind::Button, gl::kLeftButton, true},
                {gl::Event::Kind::Button, gl::kLeftButton, false}};
    }

    /// Counts come from frames that the GPU has finished.
    void letCountsArrive() {
        for (size_t i = 0; i < 2 * FrameQueue::kMostInFlight; ++i) frame();
    }

    uint64_t drawn() const { return snapshot.picture.main.meter.counts().trianglesDrawn; }

    ui::Controls controls;
    ui::Snapshot snapshot;
    std::vector<ui::Command> forViewer;
    ui::Overlay overlay;
    Input input{controls, snapshot, [this](const ui::Command& command) { execute(command); }};
    gl::Target screen;
    Session session{{.loaded = std::make_unique<LoadedScene>(buildScene(wallAndBalls()))}, Camera(), {}, controls};
};

TEST_F(Overlaid, EachStageHasASwitchThatTheMouseFlips) {
    // The switches are in one column, at whatever heights.
    std::vector<Stage> flipped;
    for (float y = 100; y < kSize.y; y += 12) {
        controls.pipeline = parsePipeline("none");
        input.handle(clickAt({64, y}), overlay, 0.5);
        const PipelineSpec& spec = controls.pipeline;
        if (spec.techniques.size() == 1) flipped.push_back(spec.techniques.front()->stage);
    }
    for (const TechniqueRow& row : table().techniques) EXPECT_GT(std::ranges::count(flipped, row.stage), 0) << row.name;
}

TEST_F(Overlaid, TouchingASwitchLeavesAutoWithWhatItHadChosen) {
    press('8');
    ASSERT_TRUE(controls.pipeline.automatic);
    PipelineSpec expected = ui::shownPipeline(controls, snapshot.picture);
    ASSERT_NE(expected.inStage(Stage::Frustum), nullptr);
    expected.remove(*expected.inStage(Stage::Frustum));
    press('1');
    EXPECT_FALSE(controls.pipeline.automatic);
    EXPECT_EQ(controls.pipeline, expected);
}

TEST_F(Overlaid, TheObjectsTabHidesAndCutsWithTheMouse) {
    controls.tab = ui::Tab::Objects;
    controls.quality = Quality();
    letCountsArrive();
    const uint64_t whole = drawn();
    const SceneState& state = snapshot.session.objects.state;
    for (float y = 250; y < kSize.y && state.hidden.empty(); y += 10) frame(clickAt({56, y}));
    letCountsArrive();
    EXPECT_LT(drawn(), whole);
    execute(ui::command::ShowAll{});
    letCountsArrive();
    EXPECT_EQ(drawn(), whole);

    for (float y = kSize.y - 20; y > 250 && state.sections.empty(); y -= 10) frame(clickAt({56, y}));
    ASSERT_EQ(state.sections.size(), 1U);
    const Section before = state.sections.front();
    execute(ui::command::DragSection{{{.by = 2}}});
    frame();
    EXPECT_EQ(state.sections.front().point, before.point + 2.0 * before.normal);
}

TEST(StateEditors, OpenADoorOnAClickAndWhenAWalkerComesNear) {
    Model model = test::rowOfRooms(3);
    test::addDoor(model, 0, true);
    test::addDoor(model, 1, false);
    LoadedScene loaded(buildScene(std::move(model)));
    const dvec3 origin = loaded.scene().origin;
    StateEditor editor(loaded);
    const SceneState& state = loaded.dynamics().state();
    EXPECT_FALSE(editor.clickDoor({dvec3(1, 1, 5) - origin, {0, 0, 1}}, Faces::Auto));
    EXPECT_TRUE(editor.clickDoor({dvec3(4.3, 1, 5) - origin, {0, 0, -1}}, Faces::Auto));
    editor.update(0.1);
    EXPECT_TRUE(state.swingOf(0) > 0 && state.swingOf(0) < 1);
    editor.approachDoors(dvec3(7, 1.7, 4.5) - origin);
    editor.update(1);
    EXPECT_EQ(state.swings, (std::vector<float>{1, 0}));
    editor.approachDoors(dvec3(9, 1.7, 4.5) - origin);
    editor.update(1);
    EXPECT_EQ(state.swings, (std::vector<float>{1, 1}));
    EXPECT_EQ(editor.snapshot().openDoors, 1U);
}

TEST_F(Overlaid, AKeyFreezesTheFrameAndStepsThroughIt) {
    press('1');
    press('.');
    ASSERT_TRUE(controls.frozen);
    EXPECT_EQ(snapshot.picture.replay.value().index, 0U);
    for (size_t step = 0; step < snapshot.picture.replay.value().steps; ++step) press('.');
    EXPECT_EQ(snapshot.picture.replay.value().trianglesDrawn, drawn());
    press(',');
    EXPECT_EQ(snapshot.picture.replay.value().index + 2, snapshot.picture.replay.value().steps);
    press('F');
    EXPECT_FALSE(snapshot.picture.replay);
}

TEST_F(Overlaid, EachStopOfTheGuideMeasuresItsSwitchOffAndOnAndGivesTheSwitchesBack) {
    const ui::Controls mine = controls;
    Guide guide(controls);
    std::set<Stage> stages;
    for (int stop = 0; stop < std::ssize(ui::guideStops()); ++stop) {
        guide.select(stop);
        guide.begin();
        const TechniqueRow& row = *table().findTechnique(guide.stop().technique);
        stages.insert(row.stage);
        EXPECT_EQ(std::ranges::count(builtInScenes(), guide.stop().scene), 1);
        EXPECT_FALSE(controls.pipeline.has(row));
        for (int frames = 0; guide.busy() && frames < 5000; ++frames) {
            frame();
            guide.update(snapshot, 0.5);
            snapshot.window.guide = guide.snapshot();
            input.layOut(overlay, 0);
        }
        EXPECT_TRUE(controls.pipeline.has(row));
        const auto [without, with] = guide.snapshot().readings;
        // A prepass culls nothing, and the queries below it pause in some frames of so small a scene.
        if (row.stage != Stage::Prepass) {
            EXPECT_LE(with.value().triangles, without.value().triangles) << row.name;
        }
        EXPECT_GT(without.value().ms, 0);
        EXPECT_GT(with.value().ms, 0);
        const Words& sketches = snapshot.picture.pipeline.techniques.at(&row).sketchNames;
        EXPECT_TRUE(guide.stop().sketch.empty() || std::ranges::count(sketches, guide.stop().sketch) == 1) << row.name;
    }
    EXPECT_EQ(stages.size(), kStages.size());
    guide.end();
    EXPECT_EQ(controls, mine);
}

TEST_F(Overlaid, FrozenCullingStaysWhileTheCameraLeaves) {
    press('1');
    const uint64_t before = drawn();
    press('F');
    session.goTo({{0, 0, 40}});
    letCountsArrive();
    EXPECT_EQ(drawn(), before);
    press('F');
    letCountsArrive();
    EXPECT_GT(drawn(), before);
}

TEST_F(Overlaid, AClickNamesTheThingWhateverItsNameHolds) {
    press('O');
    frame(clickAt(vec2(kSize / 8)));
    ASSERT_TRUE(snapshot.picture.pick);
    EXPECT_EQ(snapshot.picture.pick->name, "%s%n##wall");
    press('O');
    EXPECT_TRUE(snapshot.picture.pick);
}

TEST_F(Overlaid, TheHalvesOfASplitScreenHaveTheirOwnCounts) {
    press('B');
    press('1');
    press('X');
    EXPECT_EQ(snapshot.picture.baseline.meter.counts().trianglesDrawn, session.scene().triangleCount);
    EXPECT_LT(drawn(), session.scene().triangleCount);
    EXPECT_TRUE(snapshot.picture.speedUp);
}

TEST_F(Overlaid, ARestingCameraGetsItsErrorAndItsBottleneckMeasured) {
    session.goTo({{0, 0, 40}});
    controls.pipeline = parsePipeline("detail,detail-pixels=1000");
    for (int i = 0; i < 20; ++i) frame();
    ASSERT_TRUE(snapshot.picture.error && snapshot.picture.bottleneck);
    EXPECT_GT(snapshot.picture.error->wrongShare, 0);
    EXPECT_TRUE(snapshot.picture.error->psnr);
}

TEST_F(Overlaid, TheErrorOfLevelsOfDetailIsMeasuredOnceTheyArrive) {
    session.goTo({{0, 0, 40}});
    controls.pipeline = parsePipeline("lod,lod-pixels=8");
    for (int i = 0; i < 5; ++i) frame();
    session.picture().running().waitUntilReady();
    for (int i = 0; i < 5; ++i) frame();
    ASSERT_TRUE(snapshot.picture.error);
    EXPECT_GT(snapshot.picture.error->wrongShare, 0);
}

TEST_F(Overlaid, CompareRanksThePipelinesOnARecordedPath) {
    session.player().toggleRecording(session.camera());
    press('S');
    session.player().toggleRecording(session.camera());
    controls.pipeline = parsePipeline("frustum,queries");
    controls.compare = {.pipelines = {{parsePipeline("none")}}, .frames = 3};
    frame();
    execute(ui::command::StartComparison{});
    frame();
    while (snapshot.session.comparing) frame();
    ASSERT_TRUE(snapshot.session.comparison);
    const ComparisonResult& result = *snapshot.session.comparison;
    ASSERT_EQ(result.ranking.size(), 2);
    EXPECT_LE(result.ranking[0].meanMs, result.ranking[1].meanMs);
    EXPECT_EQ(result.ranking[0].frameMs.size(), 3);
    EXPECT_EQ(result.gains.size(), 2);
}

TEST_F(Overlaid, EveryViewFinishesItsPictureUnderAutoAndWhileFrozen) {
    press('8');
    for (const bool frozen : {false, true}) {
        controls.frozen = frozen;
        for (const ViewRow& row : viewRows()) {
            controls.view = &row;
            frame();
            const std::optional<ui::ViewSnapshot>& method = snapshot.picture.view;
            ASSERT_EQ(method.has_value(), row.make != nullptr) << row.name;
            // Each frame gets some of the work done, so far fewer than this are enough on any machine.
            for (int i = 0; i < 2000 && method && method->completion < 1; ++i) frame();
            EXPECT_TRUE(!method || method->completion == 1) << row.name;
        }
    }
}

TEST_F(Overlaid, ADroppedFileIsAskedFor) {
    frame({{.kind = gl::Event::Kind::Drop, .files = {"/a.obj", "/b.obj"}}});
    const ui::Command expected = ui::command::Open{{Words{"/a.obj", "/b.obj"}}};
    EXPECT_TRUE(forViewer == std::vector{expected});
}

TEST_F(Overlaid, ATechniquesFiguresAreWorkedOutOnlyWhileTheyAreShown) {
    press('1');
    frame();
    EXPECT_TRUE(snapshot.picture.figures.empty());
    // The row of the frustum is the first that a click unfolds.
    for (float y = 100; y < kSize.y && snapshot.picture.figures.empty(); y += 12) {
        controls = {.pipeline = parsePipeline("frustum")};
        frame(clickAt({90, y}));
        frame();
    }
    EXPECT_FALSE(snapshot.picture.figures[table().findTechnique("frustum")].empty());
}

TEST_F(Overlaid, AViewsOwnSwitchIsFlippedByCommand) {
    controls.view = &findView("painter");
    frame();
    const ViewMethod::Switch before = snapshot.picture.view.value().switches.at(0);
    execute(ui::command::ToggleViewSwitch{{std::string(before.name)}});
    frame();
    EXPECT_NE(snapshot.picture.view.value().switches.at(0).on, before.on);
}

TEST_F(Overlaid, ASnapshotOutlivesItsSceneAndLayingItOutAsksForNothing) {
    controls = {.pipeline = parsePipeline("classic"), .view = &findView("overdraw"), .keySheet = true};
    controls.sketches = {"queries/Occupancy maps"};
    {
        Session gone({.loaded = std::make_unique<LoadedScene>(buildScene(wallAndBalls()))}, Camera(), {}, controls);
        gone.update({}, 0.5);
        gone.draw({kSize / 4}, 0.5);
        snapshot = gone.snapshot();
    }
    EXPECT_EQ(snapshot.picture.sketches.size(), 1U);
    for (const ui::Tab tab : {ui::Tab::Pipeline, ui::Tab::Inspect, ui::Tab::Compare, ui::Tab::Scene}) {
        controls.tab = tab;
        EXPECT_EQ(overlay.layOut(controls, snapshot, 0).size(), 0U);
        screen.bind();
        overlay.draw();
    }
}

TEST(Wording, ARatioThatRoundsToOneIsNeitherAGainNorALoss) {
    EXPECT_EQ(ui::speedUp(1.5).text, "1.5× faster");
    EXPECT_EQ(ui::speedUp(0.5).text, "2.0× slower");
    for (const double ratio : {0.96, 1.0, 1.04}) {
        EXPECT_EQ(ui::speedUp(ratio).text, "no faster");
        EXPECT_EQ(ui::speedUp(ratio).colour, ui::kText);
    }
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
