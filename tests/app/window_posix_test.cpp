// The real window, under Xvfb.
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <algorithm>
#include <chrono>
#include <csignal>
#include <functional>
#include <thread>

#include "base/files.h"
#include "generate/glb_writer.h"
#include "platform/desktop.h"
#include "support/files.h"
#include "support/window_aids.h"

namespace sightline {
namespace {

using test::mentions;
using test::outputOf;
using test::wallAndBalls;

/// A program that ends with this object at the latest, or with the test's process.
class Child {
public:
    explicit Child(const std::string& command) : id_(::fork()) {
        if (id_ != 0) return;
#ifdef __linux__
        ::prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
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
        const std::string here = "cd " + platform::quotedForShell(folder.path()) + " && ";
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

TEST_F(RealWindow, RestsWhenNobodyTouchesItAndWakesAtAKey) {
    ASSERT_TRUE(titleComesToSay("(at rest)")) << log();
    xdotool("key 1");
    EXPECT_TRUE(whileRunning([&] { return mentions(title(), "- frustum -") && !mentions(title(), "(at rest)"); }));
    EXPECT_TRUE(titleComesToSay("(at rest)")) << log();
    expectCleanExit();
}

TEST_F(RealWindow, WalksInAndSavesTheFinishedStill) {
    xdotool("key i key p");
    ASSERT_TRUE(whileRunning([&] {
        return mentions(outputOf("ls " + platform::quotedForShell(folder.path())), ".png");
    })) << log();
    xdotool("key F2");
    EXPECT_TRUE(whileRunning([&] {
        return mentions(outputOf("cat " + platform::quotedForShell(folder / "settings.conf") + " 2>/dev/null"),
                        "quality = fast");
    }));
    expectCleanExit();
    EXPECT_FALSE(mentions(readFile(folder / "settings.conf"), "walk"));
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
