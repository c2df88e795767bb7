// The window: its settings file, the command that it copies, its overlay, and the real program under Xvfb.
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <thread>

#include "app/command_line.h"
#include "app/window/command_text.h"
#include "app/window/preferences.h"
#include "app/window/session.h"
#include "base/error.h"
#include "base/files.h"
#include "generate/glb_writer.h"
#include "import/image_file.h"
#include "scene/build.h"
#include "support/files.h"
#include "support/gl_test.h"
#include "support/shapes.h"
#include "ui/switches.h"

namespace sightline {
namespace {

using Words = std::vector<std::string>;

bool mentions(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

/// What a shell command prints.
std::string outputOf(const std::string& command) {
    std::string text;
    FILE* pipe = ::popen(command.c_str(), "r");
    for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;) text.push_back(static_cast<char>(letter));
    ::pclose(pipe);
    return text;
}

/// From the origin down -Z: a wall, a ball that it hides, and a ball behind the camera.
Model wallAndBalls() {
    Model model;
    test::addBox(model, {-8, -8, -11}, {8, 8, -10});
    model.instances.back().name = "%s%n##wall";
    test::addBall(model, {0, 0, -20}, 3, 32);
    test::addBall(model, {4, 0, 10}, 3, 32);
    return model;
}

// The settings file.

TEST(SettingsFile, ReadsTheSameInAnyEncodingAndWithAnyLineEnds) {
    const auto lines = [](const std::string& end) {
        return "# mine" + end + "Version = 1" + end + "\t--CULL\t=\tFrustum " + end + end + "size=640x360";
    };
    const auto wide = [](const std::string& text, bool bigEndian) {
        std::string bytes;
        for (const char letter : text) bytes += bigEndian ? std::string{'\0', letter} : std::string{letter, '\0'};
        return bytes;
    };
    for (const std::string& bytes :
         {lines("\n"), lines("\r\n"), lines("\r"), "\xEF\xBB\xBF" + lines("\r\n"), "# caf\xE9\n" + lines("\n"),
          "\xFF\xFE" + wide(lines("\r\n"), false), "\xFE\xFF" + wide(lines("\n"), true), wide(lines("\n"), false)}) {
        Options options;
        fillOptions(options, ConfigFile(bytes, "file"), "file");
        EXPECT_EQ(options.pipelines, Words{"frustum"});
        EXPECT_EQ(options.size, ivec2(640, 360));
    }
}

TEST(SettingsFile, YieldsToTheCommandLine) {
    Options options{.pipelines = {"none"}};
    fillOptions(options, ConfigFile("cull = classic\nfov = 45", "file"), "file");
    EXPECT_EQ(options.pipelines, Words{"none"});
    EXPECT_EQ(options.fovDegrees, 45);
}

TEST(SettingsFile, ABadOneIsNamedWithTheCauseAndLeftAlone) {
    const test::TempFolder folder;
    for (const auto& [bytes, cause] :
         std::vector<std::pair<std::string, std::string>>{{"version = 99\n", "newer Sightline"},
                                                          {"version = one\n", "whole number"},
                                                          {"cull = auto\n\x01\x02\x7f junk", "line 2"},
                                                          {"cull = frustrum\n", "frustum"},
                                                          {"size = 0x0\n", "size: takes WxH"},
                                                          {"vsync = perhaps\n", "vsync: takes off|on"}}) {
        Options options{.config = folder / "bad.conf"};
        writeFile(*options.config, bytes);
        ui::Controls controls;
        Preferences preferences(options, controls);
        const std::string problem = preferences.takeProblem();
        EXPECT_TRUE(mentions(problem, "bad.conf") && mentions(problem, cause)) << problem;
        preferences.addRecent({"a.obj"});
        EXPECT_EQ(preferences.recent().size(), 1);
        EXPECT_EQ(readFile(*options.config), bytes);
    }
}

TEST(SettingsFile, AFolderThatCannotBeWrittenIsReportedOnce) {
    const test::TempFolder folder;
    writeFile(folder / "home", "Not even root can make a folder in a file.");
    Options options{.config = folder / "home/sightline/settings.conf"};
    ui::Controls controls;
    Preferences preferences(options, controls);
    preferences.addBookmark({"city"}, {"one"});
    EXPECT_TRUE(mentions(preferences.takeProblem(), "only until you quit"));
    preferences.addBookmark({"city"}, {"two"});
    EXPECT_EQ(preferences.takeProblem(), "");
    EXPECT_EQ(preferences.bookmarks({"city"}).size(), 2);
}

TEST(SettingsFile, TwoWindowsKeepEachOthersChangesAndTheUsersLines) {
    const test::TempFolder folder;
    Options options{.config = folder / "settings.conf"};
    writeFile(*options.config, "# mine\nfrom-the-future = 1\n");
    ui::State state;
    Preferences one(options, state.controls);
    Preferences other(options, state.controls);
    const Words scene = {"/a|b%41\n\xE9.obj ", "/c.obj"};
    const Camera camera = Camera::lookingAt({5400000.125, 2, 3}, {0, 0, 0}, UpAxis::Z);
    one.addBookmark(scene, {" #door = | ", camera});
    other.remember(valuesOf(state, {640, 360}));
    state.controls.map = true;
    other.remember(valuesOf(state, {640, 360}));

    ui::Controls controls;
    const Preferences next(options, controls);
    EXPECT_TRUE(controls.map);
    EXPECT_FALSE(options.size) << "only what the user changed is stored";
    ASSERT_EQ(next.bookmarks(scene).size(), 1);
    EXPECT_EQ(next.bookmarks(scene).front().name, " #door = | ");
    EXPECT_EQ(next.bookmarks(scene).front().camera.position, camera.position);
    EXPECT_TRUE(next.bookmarks({"city"}).empty());
    EXPECT_TRUE(readFile(*options.config).starts_with("version = 1\n# mine\nfrom-the-future = 1\n"));
}

// The copied command.

TEST(CopiedCommand, GoesThroughAShellAndGivesTheSameView) {
    const Scene scene = buildScene(wallAndBalls());
    const SceneSource source{{"/it's $(echo a) `echo b`;*\n\"c\".obj", "-dash.obj"}, {.up = UpAxis::Z}};
    Camera camera = Camera::lookingAt({31600.123, 2, 391400.456}, {31610, 5, 391390}, scene.up);
    camera.fovDegrees = 47.5;
    ui::State state{{.pipeline = parsePipeline("classic,tree=kd"), .view = &findView("depth"), .faces = Faces::Two}};
    state.readouts.main.area.size = {800, 450};

    const std::string printed =
        outputOf("sightline() { printf '%s\\0' \"$@\"; }; " + commandFor(source, scene, camera, state));
    Words words;
    for (size_t at = 0; at < printed.size(); at += words.back().size() + 1) words.emplace_back(printed.c_str() + at);
    const Options options = parseCommandLine(words).options;
    EXPECT_EQ(options.scene.names, (Words{source.names.front(), "./-dash.obj"}));
    EXPECT_EQ(options.scene.import.up, UpAxis::Z);
    EXPECT_EQ(parsePipeline(options.pipelines.at(0)), state.controls.pipeline);
    EXPECT_EQ(options.view, "depth");
    EXPECT_EQ(options.faces, Faces::Two);
    EXPECT_EQ(options.size, ivec2(800, 450));
    const Camera again = startingCamera(options, scene);
    EXPECT_LT(glm::distance(again.position, camera.position), 1e-5);
    EXPECT_LT(glm::distance(again.forward(), camera.forward()), 1e-6);
    EXPECT_EQ(again.fovDegrees, 47.5);
}

// Everything but the window itself, with a clock of its own.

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

// The real program.

TEST(StillPicture, HasTheOverlayAndTheSettingsOnlyWhenAsked) {
    const test::TempFolder folder;
    writeFile(folder / "scene.glb", encodeGlb(wallAndBalls()));
    writeFile(folder / "settings.conf", "size = 480x270\r\ncull = frustum\r\n");
    const std::string render =
        "cd " + shellQuoted(folder.path()) + " && '" SIGHTLINE_PROGRAM "' render scene.glb -o - ";
    const Image bare = decodeImage(outputOf(render + "--config settings.conf"), "bare");
    const Image overlaid = decodeImage(outputOf(render + "--config settings.conf --overlay"), "overlaid");
    ASSERT_EQ(ivec2(bare.width, bare.height), ivec2(480, 270));
    EXPECT_NE(overlaid.pixels[100 * 480 + 20], bare.pixels[100 * 480 + 20]);
    EXPECT_EQ(overlaid.pixels[100 * 480 + 470], bare.pixels[100 * 480 + 470]);
    EXPECT_TRUE(outputOf(render + "--config missing.conf 2>&1; echo $?").ends_with("\n3\n"));
}

/// A program that ends with this object at the latest, or with the test's process.
class Child {
public:
    explicit Child(const std::string& command) : id_(::fork()) {
        if (id_ != 0) return;
        ::prctl(PR_SET_PDEATHSIG, SIGTERM);
        ::execl("/bin/sh", "sh", "-c", command.c_str(), nullptr);
        ::_exit(127);
    }
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child() {
        if (status()) return;
        ::kill(id_, SIGTERM);
        ::waitpid(id_, nullptr, 0);
    }

    /// As wait() gives it, once the program has ended.
    std::optional<int> status() {
        int raw = 0;
        if (!status_ && (id_ < 0 || ::waitpid(id_, &raw, WNOHANG) == id_)) status_ = id_ < 0 ? -1 : raw;
        return status_;
    }

private:
    pid_t id_;
    std::optional<int> status_;
};

/// Each step waits for its effect, however long that takes. The limit only ends a test that has failed.
bool eventually(const std::function<bool()>& holds) {
    const auto limit = std::chrono::steady_clock::now() + std::chrono::minutes(2);
    while (!holds()) {
        if (std::chrono::steady_clock::now() > limit) return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    return true;
}

class RealWindow : public testing::Test {
protected:
    void SetUp() override {
        if (outputOf("command -v Xvfb >/dev/null && command -v xdotool").empty())
            GTEST_SKIP() << "needs Xvfb and xdotool";
        writeFile(folder / "scene.glb", encodeGlb(wallAndBalls()));
        for (const char* name : {"display", "log"}) writeFile(folder / name, "");
        const std::string here = "cd " + shellQuoted(folder.path()) + " && ";
        server.emplace(here +
                       "exec Xvfb -displayfd 3 -screen 0 800x600x24 -nolisten tcp -noreset 3>display 2>/dev/null");
        ASSERT_TRUE(eventually([&] { return server->status() || readFile(folder / "display").ends_with('\n'); }));
        ASSERT_FALSE(server->status());
        display = "DISPLAY=:" + std::to_string(std::stoi(readFile(folder / "display")));
        program.emplace(here + "exec env -u WAYLAND_DISPLAY SIGHTLINE_GL_DEBUG=1 " + display +
                        " '" SIGHTLINE_PROGRAM
                        "' scene.glb --config settings.conf --cull none --size 640x360"
                        " --camera 0,0,0 --target 0,0,-1 2>log");
        ASSERT_TRUE(titleComesToSay("triangles - none")) << log();
        xdotool("mousemove --window %1 600 100", true);
    }

    std::string xdotool(const std::string& words, bool onWindow = false) const {
        return outputOf(display + " xdotool " + (onWindow ? "search --classname sightline " : "") + words +
                        " 2>/dev/null");
    }

    /// "NAME - DRAWN of ALL triangles - PIPELINE - Sightline"
    std::string title() const { return xdotool("getwindowname", true); }
    std::string log() const { return readFile(folder / "log"); }

    int drawn() const {
        std::string text = title();
        std::erase(text, ',');
        return mentions(text, " - ") ? std::stoi(text.substr(text.find(" - ") + 3)) : -1;
    }

    bool whileRunning(const std::function<bool()>& holds) {
        return eventually([&] { return program->status() || holds(); }) && !program->status();
    }
    bool titleComesToSay(const std::string& part) {
        return whileRunning([&] { return mentions(title(), part); });
    }

    void expectCleanExit() {
        xdotool("key ctrl+q");
        ASSERT_TRUE(eventually([&] { return program->status().has_value(); }));
        EXPECT_EQ(program->status(), 0);
        EXPECT_FALSE(mentions(log(), "OpenGL: ")) << log();
    }

    test::TempFolder folder;
    std::string display;
    std::optional<Child> server;
    std::optional<Child> program;
};

TEST_F(RealWindow, SwitchesAndMovementChangeTheCounts) {
    const int all = drawn();
    xdotool("key 1");
    ASSERT_TRUE(titleComesToSay("- frustum -")) << log();
    const int inView = drawn();
    EXPECT_LT(inView, all);

    xdotool("key 6");
    ASSERT_TRUE(titleComesToSay("- frustum,")) << log();
    const int unhidden = drawn();
    EXPECT_LT(unhidden, inView);

    // Backwards, until the ball that was behind the camera comes into view.
    xdotool("keydown s");
    EXPECT_TRUE(whileRunning([&] { return drawn() > unhidden; })) << log();
    xdotool("keyup s");

    expectCleanExit();
    EXPECT_TRUE(mentions(readFile(folder / "settings.conf"), "cull = frustum,"));
}

TEST_F(RealWindow, SurvivesABrokenFileAndAnySizeAndThenOpensAnother) {
    writeFile(folder / "broken.glb", readFile(folder / "scene.glb").substr(0, 300));
    writeFile(folder / "other.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    xdotool("key ctrl+o type broken.glb");
    xdotool("key Return");
    ASSERT_TRUE(whileRunning([&] { return mentions(log(), "broken.glb: "); })) << log();
    xdotool("key 1");
    ASSERT_TRUE(titleComesToSay("- frustum -")) << log();
    EXPECT_TRUE(title().starts_with("scene.glb"));

    xdotool("mousemove --window %1 0 0", true);
    for (const auto& [sides, flag] : {std::pair("1 1", "--size=1x1 "), std::pair("777 555", "--size=777x555 ")}) {
        xdotool(std::string("windowsize %1 ") + sides, true);
        EXPECT_TRUE(whileRunning([&, wanted = flag] {
            xdotool("key ctrl+c");
            return mentions(log(), wanted);
        })) << log();
    }

    xdotool("key ctrl+o type other.obj");
    xdotool("key Return");
    EXPECT_TRUE(titleComesToSay("other.obj - ")) << log();
    expectCleanExit();
}

}  // namespace
}  // namespace sightline
