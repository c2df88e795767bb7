// The commands as a script sees them: the real program, its outputs and its exit status.
#include "app/commands/commands.h"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "app/flags.h"
#include "base/files.h"
#include "import/image_file.h"
#include "support/files.h"
#include "support/gl_test.h"
#include "support/shapes.h"

namespace sightline {
namespace {

using Document = nlohmann::json;

struct Outcome {
    int status = -1;
    std::string out;
    std::string err;
};

bool holds(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

std::string inQuotes(const std::string& file) {
    return std::string("'").append(file).append("'");
}

/// A sight case with its path, at a small size.
std::string sight(const std::string& name) {
    const std::string stem = test::dataFile("sight/" + name);
    return inQuotes(stem + ".glb") + " --path " + inQuotes(stem + ".path") + " --size 160x90";
}

std::string square() {
    return inQuotes(test::dataFile("files/clean/model.obj"));
}

class Commands : public testing::Test {
protected:
    /// Runs in this test's folder, with no display. The arguments may redirect standard output again.
    Outcome run(const std::string& arguments, const std::string& environment = "") const {
        const std::string line = "cd " + inQuotes(folder.path()) +
                                 " && DISPLAY= WAYLAND_DISPLAY= SIGHTLINE_GL_DEBUG=1 " + environment +
                                 " '" SIGHTLINE_PROGRAM "' >.out 2>.err " + arguments;
        const int status = std::system(line.c_str());
        Outcome outcome{WIFEXITED(status) ? WEXITSTATUS(status) : -1, readFile(folder / ".out"),
                        readFile(folder / ".err")};
        EXPECT_FALSE(outcome.err.starts_with("OpenGL: ") || holds(outcome.err, "\nOpenGL: ")) << outcome.err;
        return outcome;
    }

    Document json(const std::string& arguments, const std::string& environment = "") const {
        const Outcome outcome = run(arguments + " --json -", environment);
        EXPECT_EQ(outcome.status, 0) << arguments << "\n" << outcome.err;
        return Document::parse(outcome.out);
    }

    void expectRefusal(const std::string& arguments, int status, const std::string& message,
                       const std::string& environment = "") const {
        const Outcome outcome = run(arguments, environment);
        EXPECT_EQ(outcome.status, status) << arguments;
        EXPECT_TRUE(holds(outcome.err, message)) << arguments << "\n" << outcome.err;
    }

    bool exists(const std::string& name) const { return std::filesystem::exists(folder / name); }

    test::TempFolder folder;
};

TEST_F(Commands, HelpAndVersionNeedNothing) {
    EXPECT_TRUE(holds(run("--help").out, "sightline bench SCENE"));
    EXPECT_TRUE(holds(run("bench --help").out, "--timing-only"));
    EXPECT_FALSE(holds(run("help render").out, "--timing-only"));
    EXPECT_TRUE(run("--version").out.starts_with("sightline "));
}

TEST_F(Commands, TheManualAndTheManPageNameEveryFlag) {
    for (const char* page : {"/docs/commands.md", "/packaging/sightline.1.in"}) {
        std::string text = readFile(SIGHTLINE_SOURCES + std::string(page));
        std::erase(text, '\\');
        for (const Flag& flag : flags()) EXPECT_TRUE(holds(text, std::string(flag.name))) << page << flag.name;
    }
}

TEST_F(Commands, MistypedNamesGetASuggestion) {
    expectRefusal("rendr city", 2, "Did you mean \"render\"?");
    expectRefusal("bench city --frams 3", 2, "Did you mean \"--frames\"?");
    expectRefusal("info catedral", 2, "Did you mean \"cathedral\"?");
    expectRefusal("generate ofices -o a.glb", 2, "Did you mean \"offices\"?");
    expectRefusal("verify city --cull frustrum", 2, "Did you mean \"frustum\"?");
    expectRefusal("render city -o a.png --view plane", 2, "Did you mean \"plain\"?");
}

TEST_F(Commands, AbsurdValuesAreRefused) {
    for (const std::string flag : {"--size 0x10", "--size 100", "--size 99999x99999", "--size 16384x16384", "--fov nan",
                                   "--fov 180", "--frames 0", "--frames 1.5", "--frames 99999999999", "--camera 1,2",
                                   "--camera inf,0,0", "--target 1e300,0,0", "--scale -1", "--seed -1",
                                   "--units parsec", "--up x", "--faces three", "--repeats 0", "--size"}) {
        expectRefusal("bench city " + flag, 2, flag.substr(0, flag.find(' ')));
    }
    expectRefusal("render city", 2, "-o FILE");
    expectRefusal("render city -o a.jpg", 2, ".png");
    expectRefusal("render city -o a.png --csv a.csv", 2, "does not take --csv");
    expectRefusal("render city -o a.png --view plain,edges=on", 2, "has no options");
    expectRefusal("verify city --cull oracle", 2, "only bench");
    expectRefusal("bench city --json - --csv -", 2, "standard output");
    expectRefusal("render " + square() + " -o a.png --camera 1,1,1 --target 1,1,1", 2, "--target");
    expectRefusal("render " + square() + " -o a.png --scene-camera 7", 2, "--scene-camera");
}

TEST_F(Commands, BadFilesAreNamedAndOutputsAreCheckedFirst) {
    writeFile(folder / "broken.glb", "glTF and then nothing");
    expectRefusal("info missing.obj", 3, "missing.obj");
    expectRefusal("info broken.glb", 3, "broken.glb");
    expectRefusal("verify city --path broken.glb", 3, "broken.glb");
    expectRefusal("bench missing.obj --html nowhere/a.html", 3, "nowhere/a.html");
    expectRefusal("verify missing.obj --diff broken.glb/pictures", 3, "broken.glb/pictures");
    expectRefusal("info broken.glb --json ./broken.glb", 2, "overwritten");
}

TEST_F(Commands, AFullDiskOrAClosedPipeIsReportedAndLosesNothingElse) {
    expectRefusal("render " + sight("glass") + " -o /dev/full", 3, "No space left");
    expectRefusal("techniques >/dev/full", 3, "No space left");
    expectRefusal("bench " + sight("glass") + " --cull none --repeats 1 --json /dev/full --csv a.csv", 3, "/dev/full");
    EXPECT_TRUE(exists("a.csv"));

    std::array<int, 2> ends{};
    ASSERT_EQ(::pipe(ends.data()), 0);
    ::close(ends[0]);
    expectRefusal("techniques >&" + std::to_string(ends[1]), 3, "Broken pipe");
    ::close(ends[1]);
}

TEST_F(Commands, WithoutOpenGlOnlyDrawingFails) {
    const std::string noDriver = "__EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent.json";
    for (const std::string command : {"render -o a.png", "bench", "verify", ""}) {
        expectRefusal(command + " " + square(), 4, "OpenGL", noDriver);
    }
    EXPECT_EQ(json("info " + square(), noDriver)["scene"]["triangles"], 2);
    EXPECT_EQ(json("techniques", noDriver)["techniques"].size(), table().techniques.size());
}

TEST_F(Commands, AHomeThatCannotBeWrittenStopsOnlyBake) {
    // Nothing can be made below a device, even by root, whom permissions would not stop.
    const std::string home = "HOME=/dev/null XDG_CACHE_HOME= XDG_CONFIG_HOME= TMPDIR=" + inQuotes(folder.path());
    EXPECT_EQ(run("verify --cull classic " + sight("sealed-room"), home).status, 0);
    EXPECT_TRUE(holds(run(sight("glass"), home).out, folder.path()));
    expectRefusal("bake " + inQuotes(test::dataFile("sight/sealed-room.glb")), 3, "/dev/null", home);
}

TEST_F(Commands, WithNoDisplayTheViewerLeavesAPictureAndABenchmark) {
    const Outcome outcome = run(sight("glass"), "XDG_CACHE_HOME=" + inQuotes(folder.path()));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_TRUE(holds(outcome.err, "no display"));
    EXPECT_TRUE(holds(outcome.out, folder / "sightline/preview/picture.png"));
    EXPECT_EQ(readImage(folder / "sightline/preview/picture.png").width, 160);
    EXPECT_TRUE(holds(readFile(folder / "sightline/preview/benchmark.html"), "<svg"));
}

TEST_F(Commands, RenderAimsTheCameraAndWritesToStandardOutput) {
    const auto centreIsGreen = [&](const std::string& aim) {
        const Image image = decodeImage(run("render " + square() + " -o - --up y --size 33x21 " + aim).out, "output");
        const u8vec4 centre = image.pixels.at(10 * 33 + 16);
        return centre.g > centre.r + 40 && centre.g > centre.b + 40;
    };
    EXPECT_TRUE(centreIsGreen("--camera -1,0,4 --target 0,0,0"));
    EXPECT_TRUE(centreIsGreen("--camera 3,0,4"));
    EXPECT_FALSE(centreIsGreen("--camera 0,0,4 --target 0,0,9"));
}

TEST_F(Commands, RenderNumbersFramesOnlyByTheLiteralPattern) {
    EXPECT_EQ(json("render " + sight("doorway") + " --frames 3 -o 'f%s%n-%03d.png'")["frames"], 3);
    EXPECT_TRUE(exists("f%s%n-000.png"));
    EXPECT_FALSE(exists("f%s%n-003.png"));
    EXPECT_EQ(run("render " + sight("doorway") + " -o 'last%d.png'").status, 0);
    EXPECT_EQ(readFile(folder / "last%d.png"), readFile(folder / "f%s%n-002.png"));
    EXPECT_NE(readFile(folder / "last%d.png"), readFile(folder / "f%s%n-000.png"));
}

TEST_F(Commands, BenchAccountsForEveryTriangleInTheOrderGiven) {
    const Document report =
        json("bench " + sight("sealed-room") +
             " --frames 4 --repeats 2 --cull 'frustum, queries' --cull oracle --cull none --csv a.csv"
             " --cluster-cost");
    ASSERT_EQ(report["runs"].size(), 3U);
    for (const Document& entry : report["runs"]) {
        double total = entry["triangles_drawn"];
        for (const Stage stage : kStages)
            total += entry["triangles_culled"].at(std::string(stageName(stage))).get<double>();
        EXPECT_NEAR(total, report["scene"]["triangles"].get<double>(), 1e-6);
        EXPECT_EQ(entry["wrong_pixels"], 0);
        EXPECT_EQ(entry["frame_ms"]["repeats"].size(), 2U);
        EXPECT_GT(entry["time_over_oracle"], 0);
    }
    EXPECT_EQ(report["runs"][0]["pipeline"], "frustum, queries");
    EXPECT_GT(report["runs"][0]["queries"], 0);
    EXPECT_EQ(report["runs"][1]["drawn_over_visible"], 1);
    EXPECT_EQ(report["runs"][2]["triangles_drawn"], report["scene"]["triangles"]);
    EXPECT_GT(report.at("cluster_cost"), 0);
    EXPECT_EQ(std::ranges::count(readFile(folder / "a.csv"), '\n'), 1 + 3 * 4);
}

TEST_F(Commands, TimingOnlyClaimsNothingThatItDidNotMeasure) {
    const Document report = json("bench " + sight("glass") + " --timing-only --repeats 1");
    ASSERT_GT(report["runs"].size(), 2U);
    for (const Document& entry : report["runs"]) {
        EXPECT_GT(entry["frame_ms"]["mean"], 0);
        for (const char* field : {"triangles_visible", "time_over_oracle", "wrong_pixels"}) {
            EXPECT_TRUE(entry.at(field).is_null()) << field;
        }
    }
}

TEST_F(Commands, AHostileNameStaysText) {
    const std::string name = "=1+<b>\"\xff.glb";
    writeFile(folder / name, readFile(test::dataFile("sight/glass.glb")));
    const Document report =
        json("bench " + inQuotes(name) + " --size 64x64 --frames 2 --repeats 1 --cull none --csv a.csv --html a.html");
    EXPECT_EQ(report["scene"]["name"], "=1+<b>\"\uFFFD.glb");
    EXPECT_TRUE(holds(readFile(folder / "a.csv"), "\n\"'=1+<b>\"\"\uFFFD.glb\","));
    EXPECT_TRUE(holds(readFile(folder / "a.html"), "<h1>=1+&#60;b&#62;&#34;\uFFFD.glb</h1>"));
}

TEST_F(Commands, ALossyPipelinePassesVerifyWithItsErrorMeasured) {
    const Document entry = json("verify " + sight("mirrored") + " --cull detail,detail-pixels=5000")["runs"][0];
    EXPECT_EQ(entry["exact"], false);
    EXPECT_GT(entry["wrong_pixels"], 0);
    EXPECT_GT(entry["psnr_db"], 0);
    EXPECT_LT(entry["psnr_db"], 50);
}

TEST_F(Commands, AGeneratedSceneLoadsBackAndInfoDescribesIt) {
    ASSERT_EQ(run("generate offices -o offices.glb --seed 2").status, 0);
    const Document info = json("info offices.glb --cull tree=bvh --cull tree=flat");
    EXPECT_EQ(info["scene"]["triangles"], json("info offices --seed 2")["scene"]["triangles"]);
    EXPECT_GT(info["scene"]["portals"], 0);
    EXPECT_EQ(info["trees"][0]["tree"], "bvh");
    EXPECT_GT(info["trees"][0]["depth"], info["trees"][1]["depth"]);
}

TEST_F(Commands, EveryExactTechniqueHoldsOnPlainOpenGl33) {
    const std::string oldDriver =
        "MESA_GL_VERSION_OVERRIDE=3.3 MESA_GLSL_VERSION_OVERRIDE=330 "
        "MESA_EXTENSION_OVERRIDE='-GL_ARB_multi_draw_indirect "
        "-GL_ARB_draw_indirect -GL_ARB_base_instance -GL_ARB_clip_control -GL_ARB_compute_shader "
        "-GL_ARB_buffer_storage "
        "-GL_ARB_shader_storage_buffer_object -GL_ARB_shader_image_load_store -GL_ARB_ES3_compatibility'";
    std::string pipelines = " --cull classic --cull auto";
    for (const TechniqueRow& row : table().techniques) {
        if (!row.lossy) pipelines.append(" --cull frustum,detail-pixels=0,").append(row.name);
    }
    for (const std::string name : {"sealed-room", "glass", "teleport"}) {
        const Document report = json("verify " + sight(name) + pipelines, oldDriver);
        if (!holds(report["gl_version"], "Mesa")) GTEST_SKIP() << "only Mesa can be held back";
        EXPECT_TRUE(report["gl_version"].get<std::string>().starts_with("3.3"));
        for (const Document& entry : report["runs"]) EXPECT_EQ(entry["wrong_pixels"], 0) << name << entry["pipeline"];
        if (name == "sealed-room") {
            EXPECT_LT(report["runs"][0]["triangles_drawn"], report["scene"]["triangles"].get<double>() / 10);
        }
    }
    EXPECT_EQ(json("bench " + sight("glass") + " --cull oracle --repeats 1", oldDriver)["runs"][0]["wrong_pixels"], 0);
}

TEST_F(Commands, ClassicAndAutoAreExactOnTheRealScenes) {
    SKIP_WITHOUT_REAL_SCENES();
    for (const auto& [scene, path] : {std::pair{"sibenik/sibenik.glb", "sibenik/walk.path"},
                                      {"munich/munich.obj", "munich/walk.path"},
                                      {"middelburg/10-72-338-LoD22-3D.obj", "middelburg/walk.path"},
                                      {"duplex/Duplex_A.ifc", "duplex/walk.path"},
                                      {"ring-town/ring-town.glb", "ring-town/street.path"}}) {
        const Document report =
            json("verify " + inQuotes(test::realScene(scene)) + " --path " + inQuotes(test::realScene(path)) +
                 " --frames 3 --size 640x360 --cull classic --cull auto");
        for (const Document& entry : report["runs"]) {
            EXPECT_EQ(entry["wrong_pixels"], 0) << scene << entry["pipeline"];
            EXPECT_LT(entry["triangles_drawn"], report["scene"]["triangles"]) << scene << entry["pipeline"];
        }
    }
}

/// A faulty technique that claims to be exact: it drops the clusters of one kind of surface.
template <AlphaMode Dropped>
class Dropper : public Filter {
public:
    explicit Dropper(const Scene& scene) : scene_(scene) {}

    static std::unique_ptr<Technique> make(const Workshop& shop) {
        return std::make_unique<Dropper>(shop.hierarchy.scene);
    }

    void test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
              Counts& /*counts*/) const override {
        for (size_t i = 0; i < visits.size(); ++i) {
            const Node& node = space.nodes[visits[i].node];
            if (space.inWorld() || !node.leaf()) continue;
            if (scene_.surfaces[scene_.clusters[node.first].surface].alphaMode == Dropped)
                verdicts[i] = Verdict::Remove;
        }
    }

private:
    const Scene& scene_;
};

using Verify = test::GlTest;

TEST_F(Verify, FailsWhenAVisibleClusterIsDroppedOpaqueOrBlended) {
    // The pane is in front of the sky, and so changes no depth.
    Model model;
    test::addBox(model, {-2, -1, -1}, {-1, 1, 0});
    const uint32_t glass = test::addMaterial(model, {0, 0, 1, 0.5f}, Sidedness::Two, AlphaMode::Blend);
    test::addQuad(model, {1, -1, 0}, {2, -1, 0}, {2, 1, 0}, {1, 1, 0}, glass);
    LoadedScene loaded(buildScene(model));

    const auto verify = [&](std::unique_ptr<Technique> (*make)(const Workshop&), int status, int redColumn) {
        const TechniqueRow faulty{.name = "faulty", .stage = Stage::Detail, .make = make};
        const test::TempFolder folder;
        const Plan plan{{{"faulty", PipelineSpec{{&faulty}}}}, {Camera{{0, 0, 5}}}, {100, 100}};
        EXPECT_EQ(verifyPlan(loaded, plan, {.json = folder / "a.json", .diffFolder = folder.path()}), status);
        EXPECT_EQ(Document::parse(readFile(folder / "a.json"))["runs"][0]["wrong_frames"], status == kDone ? 0 : 1);
        if (status == kDone) return;
        const Image diff = readImage(folder / "0-faulty-000.png");
        EXPECT_TRUE(diff.pixels[50 * 100 + redColumn] == u8vec4(255, 0, 0, 255));
        EXPECT_FALSE(diff.pixels[50 * 100 + 100 - redColumn] == u8vec4(255, 0, 0, 255));
    };
    verify(Dropper<AlphaMode::Opaque>::make, kWrongPixels, 24);
    verify(Dropper<AlphaMode::Blend>::make, kWrongPixels, 76);
    verify(Dropper<AlphaMode::Mask>::make, kDone, 0);
}

}  // namespace
}  // namespace sightline
