#include <fstream>

#include "generate/glb_writer.h"
#include "measure/benchmark.h"
#include "measure/wrong_pixels.h"
#include "scans.h"
#include "support/gl_test.h"
#include "support/ledger.h"
#include "support/shapes.h"

namespace sightline::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr ivec2 kSize{200, 120};

Camera looking(const dvec3& from, const dvec3& to, double fovDegrees = 60) {
    Camera camera = Camera::lookingAt(from, to, UpAxis::Y);
    camera.fovDegrees = fovDegrees;
    return camera;
}

/// Near the ground, where the hills hide each other.
Camera inHills(std::mt19937& random) {
    std::uniform_real_distribution<float> across(-45, 45);
    const vec2 at(across(random), across(random));
    const dvec3 eye(at.x, Hills::heightAt(at.x, at.y) + 0.8, at.y);
    return looking(eye, eye + dvec3(across(random), -5, across(random)), 40);
}

/// A streamed scene beside the same one held whole.
class Pair {
public:
    Pair(Scene scene, Scene held, uint64_t budget) : streamed(std::move(scene), budget), whole(std::move(held)) {
        streamed.onWarning([this](const std::string& text) { warnings.push_back(text); });
    }

    /// As the headless commands do, or as the window does.
    void draw(Pipeline& pipeline, const Camera& camera) {
        view = streamed.view(camera, kSize);
        pipeline.stream(*view, {}, [&] { drawAndWait(pipeline, *view, target_); });
    }

    /// Of the last frame.
    size_t wrongPixels(Pipeline& pipeline) {
        const FrameCapture picture = captureFrame(pipeline, view.value(), target_, Look::Shaded);
        const View same = whole.view(view.value().camera, kSize);
        drawAndWait(reference_, same, target_);
        return differingPixels(captureFrame(reference_, same, target_, Look::Shaded), picture, whole, same).size();
    }

    StreamingStatus status() { return streamed.streamer()->status(); }

    LoadedScene streamed;
    LoadedScene whole;
    std::vector<std::string> warnings;
    std::optional<View> view;

private:
    Pipeline reference_{whole, parsePipeline("frustum")};
    gl::Target target_;
};

/// The outline decides these, and so they differ a little from the whole scene's.
Scene framedAs(Scene scene, const Scene& whole) {
    scene.nearDistance = whole.nearDistance;
    scene.lighting = whole.lighting;
    return scene;
}

Pair pairOf(Scan& scan, uint64_t budget) {
    Scene whole = scan.whole();
    Scene paged = framedAs(scan.open(Scan::within(budget)), whole);
    return {std::move(paged), std::move(whole), budget};
}

class Streaming : public GlTest {
protected:
    Streaming() { forgetStoredFiles(); }

    Hills hills{400};
    Scan scan{hills};
    std::mt19937 random{5};
};

TEST_F(Streaming, FramesThatWaitAreExactAndLoadOnlyWhatIsSeen) {
    const Camera camera = inHills(random);
    std::map<std::string, uint64_t> triangles;
    for (const std::string text : {"auto", "frustum", "none"}) {
        Scene whole = scan.whole();
        Scene paged = framedAs(scan.open(), whole);
        Pair pair(std::move(paged), std::move(whole), 10 * hills.wholeBytes());
        Pipeline pipeline(pair.streamed, parsePipeline(text));
        pair.draw(pipeline, camera);
        EXPECT_TRUE(pair.status().complete);
        EXPECT_EQ(accountedFor(pipeline.counts()), pair.streamed.scene().triangleCount) << text;
        EXPECT_EQ(pair.wrongPixels(pipeline), 0U) << text;
        triangles[text] = pair.streamed.world().triangleCount();
    }
    EXPECT_EQ(triangles["none"], hills.triangles().size());
    EXPECT_LT(triangles["frustum"], triangles["none"] * 2 / 3);
    EXPECT_LT(triangles["auto"], triangles["frustum"] / 2);
}

TEST_F(Streaming, EveryExactTechniqueStaysExact) {
    Pair pair = pairOf(scan, hills.wholeBytes() / 2);
    std::vector<std::string> texts = {"auto,cluster-cost=4", "auto,tree=kd,volume=obb"};
    for (const TechniqueRow& row : table().techniques) {
        if (!row.lossy && row.stage != Stage::Cells)
            texts.push_back(fmt::format("frustum,detail-pixels=0,{}", row.name));
    }
    for (const std::string& text : texts) {
        Pipeline pipeline(pair.streamed, parsePipeline(text));
        if (!pipeline.spec().exact()) continue;
        for (int frame = 0; frame < 2; ++frame) {
            pair.draw(pipeline, inHills(random));
            EXPECT_EQ(pair.wrongPixels(pipeline), 0U) << text;
        }
    }
}

TEST_F(Streaming, SoakWithTeleportsInAQuarterOfTheMemory) {
    const int views = std::stoi(platform::variable("SIGHTLINE_SOAK_FRAMES").value_or("300")) / 8;
    const uint64_t budget = hills.wholeBytes() / 4;
    Pair pair = pairOf(scan, budget);
    pair.streamed.setWaiting(false);
    Pipeline pipeline(pair.streamed, parsePipeline("frustum,raster"));
    int complete = 0;
    int incomplete = 0;
    uint32_t earlySlots = 0;
    for (int i = 0; i < views; ++i) {
        const Camera camera = inHills(random);
        // Some views are left before they are finished.
        for (int frames = i % 4 == 3 ? 2 : 2000; frames > 0; --frames) {
            pair.draw(pipeline, camera);
            const StreamingStatus status = pair.status();
            ASSERT_LE(status.residentBytes, residentBytesOf(*pair.streamed.scene().chunks[0]) + budget);
            ++(status.complete ? complete : incomplete);
            ASSERT_EQ(status.complete ? pair.wrongPixels(pipeline) : 0, 0U) << "view " << i;
            if (!pair.streamed.streamer()->busy()) break;
        }
        if (i == views / 2) earlySlots = pair.streamed.world().chunkSlots();
    }
    EXPECT_GT(complete, views / 3);
    EXPECT_GT(incomplete, views / 3);
    EXPECT_LT(pair.streamed.world().chunkSlots(), earlySlots * 3 / 2);
    EXPECT_LT(pair.streamed.renderer().chunks().bytes(), 4 * budget);
}

TEST_F(Streaming, AnExactPictureThatCannotFitIsThinnedOrSaysSo) {
    Pair pair = pairOf(scan, hills.wholeBytes() / 3);
    Pipeline pipeline(pair.streamed, parsePipeline("auto"));
    const Camera above = looking({0, 110, 1}, dvec3(0));
    pair.streamed.setWaiting(false);
    do {
        pair.draw(pipeline, above);
    } while (pair.streamed.streamer()->busy());
    EXPECT_TRUE(pair.status().overflowing);
    EXPECT_FALSE(pair.status().complete);
    EXPECT_GT(pipeline.counts().trianglesDrawn, 1000U);

    pair.streamed.setWaiting(true);
    pair.draw(pipeline, above);
    EXPECT_EQ(pair.wrongPixels(pipeline), 0U);
    EXPECT_TRUE(pair.status().thinned);
    EXPECT_LT(pair.streamed.world().triangleCount(), hills.triangles().size() / 4);
    EXPECT_EQ(accountedFor(pipeline.counts()), pair.streamed.scene().triangleCount);
    pair.draw(pipeline, inHills(random));
    EXPECT_EQ(pair.wrongPixels(pipeline), 0U);
    EXPECT_THAT(pair.warnings, IsEmpty());

    // Shadows need whole pages.
    const std::unique_ptr<Effects> effects = pair.streamed.makeEffects();
    gl::Target target;
    const View view = pair.streamed.view(above, kSize);
    drawAndWait(pipeline, view, target, {.effects = effects.get(), .quality = parseQuality("good")});
    EXPECT_EQ(pair.streamed.world().triangleCount(), hills.triangles().size());
    EXPECT_THAT(pair.warnings, ElementsAre(HasSubstr("hills.ply: the exact picture takes more than the budget")));
}

TEST_F(Streaming, WithLodTheCostFollowsThePixelsAndNotTheModel) {
    std::vector<uint64_t> triangles;
    for (const int side : {200, 600}) {
        Scan sized(Hills{side});
        // The usual pages of these tests are mostly border, which may not be simplified.
        ImportOptions options = Scan::within(4'000'000);
        options.build.pageTriangles = 2048;
        LoadedScene loaded(sized.open(options));
        Pipeline pipeline(loaded, parsePipeline("frustum,lod"));
        pipeline.waitUntilReady();
        gl::Target target;
        drawAndWait(pipeline, loaded.view(looking({0, 110, 1}, dvec3(0)), kSize), target);
        EXPECT_EQ(accountedFor(pipeline.counts()), loaded.scene().triangleCount);
        triangles.push_back(pipeline.counts().trianglesDrawn);
        // The hills fill the middle of the picture, with no crack.
        const std::vector<float> depths = target.readDepth();
        for (int y = 20; y < 100; ++y)
            EXPECT_EQ(std::count(&depths[y * kSize.x + 60], &depths[y * kSize.x + 140], 0.0f), 0);
    }
    EXPECT_LT(triangles[0], 8000U);
    EXPECT_LT(triangles[1], 2 * triangles[0]);
}

TEST_F(Streaming, ADamagedPageIsMadeAgain) {
    Pair pair = pairOf(scan, hills.wholeBytes() / 2);
    {
        std::fstream file(platform::toPath(storedFiles().at(0)), std::ios::in | std::ios::out | std::ios::binary);
        for (const Page& page : pair.streamed.scene().pages)
            file.seekp(static_cast<std::streamoff>(page.stored.offset + 100)).write("damage", 6);
    }
    Pipeline pipeline(pair.streamed, parsePipeline("auto"));
    pair.draw(pipeline, inHills(random));
    EXPECT_EQ(pair.wrongPixels(pipeline), 0U);
    EXPECT_THAT(pair.warnings, ElementsAre(HasSubstr("damaged, and are being made again")));
}

TEST_F(Streaming, ABenchmarkHasItsOracleAndNoWrongPixel) {
    LoadedScene loaded(scan.open(), hills.wholeBytes() / 2);
    Plan plan{.pipelines = {{"auto", parsePipeline("auto")}, {"oracle", parsePipeline("oracle")}},
              .cameras = {inHills(random), inHills(random), inHills(random)},
              .size = kSize};
    plan.repeats = 1;
    for (const char* quality : {"fast", "good"}) {
        plan.quality = parseQuality(quality);
        Progress progress;
        const Report report = runBenchmark(loaded, plan, progress);
        EXPECT_FALSE(report.promiseBroken()) << quality;
        EXPECT_GT(report.runs[1].totals().trianglesDrawn, 1000U);
    }
}

/// A row of houses along X, each with a noisy texture of its own, and behind the first a hidden one.
Model street(int houses) {
    Model model;
    std::mt19937 random(2);
    for (int i = 0; i < houses; ++i) {
        Image& image = model.images.emplace_back(Image{fmt::format("wall{}", i), i == 2 ? 250 : 256, 256});
        for (int k = 0; k < image.width * image.height; ++k)
            image.pixels.emplace_back(random() % 256, k / 300, 20 * i, 255);
        const uint32_t material = addMaterial(model, vec4(1));
        model.materials[material].image = i;
        const vec3 corner = i + 1 < houses ? vec3(12 * i, 0, -10) : vec3(0, 0, -22);
        for (ModelVertex& vertex :
             model.meshes[addBox(model, corner, corner + vec3(10, i + 1 < houses ? 10 : 4, 10), material)].vertices)
            vertex.uv = vec2(vertex.position.x + vertex.position.z, vertex.position.y + vertex.position.z) / 10.0f;
    }
    return model;
}

using StreamedTextures = GlTest;

TEST_F(StreamedTextures, AreLoadedOnlyAsFarAsTheyAreSeenAndChangeNoPixel) {
    Scan file("street.glb", encodeGlb(street(12)));
    Pair pair(file.open({.cache = false, .memory = 10'000'000}), file.whole(), 10'000'000);
    ASSERT_TRUE(pair.streamed.scene().streamed());
    Pipeline pipeline(pair.streamed, parsePipeline("auto"));
    const uint64_t empty = pair.status().residentBytes;
    constexpr uint64_t kOneWhole = 256 * 256 * 4 * 4 / 3;

    pair.draw(pipeline, looking({60, 5, 300}, {60, 5, 0}));
    EXPECT_EQ(pair.wrongPixels(pipeline), 0U);
    EXPECT_LT(pair.status().residentBytes - empty, kOneWhole);

    pair.draw(pipeline, looking({5, 2, 3}, {5, 2, -10}));
    EXPECT_EQ(pair.wrongPixels(pipeline), 0U);
    EXPECT_GT(pair.status().residentBytes - empty, kOneWhole);
    EXPECT_LT(pair.status().residentBytes - empty, 2 * kOneWhole);

    for (uint32_t seed = 0; seed < 40; ++seed) {
        pair.draw(pipeline, randomCamera(seed));
        EXPECT_EQ(pair.wrongPixels(pipeline), 0U) << seed;
    }
    EXPECT_THAT(pair.warnings, IsEmpty());
}

TEST_F(StreamedTextures, OneThatIsDamagedGetsAPlaceholderAndOneWarning) {
    Scene scene = Scan("street.glb", encodeGlb(street(12))).open({.cache = false, .memory = 10'000'000});
    scene.images[0].encoded.bytes.resize(2000);
    Pair pair(scene, scene, 10'000'000);
    Pipeline pipeline(pair.streamed, parsePipeline("auto"));
    for (const double z : {90, 3}) pair.draw(pipeline, looking({5, 2, z}, {5, 2, -10}));
    EXPECT_TRUE(pair.status().complete);
    EXPECT_THAT(pair.warnings, ElementsAre(HasSubstr("street.glb: texture \"wall0\": is damaged")));
}

using StreamedTiles = GlTest;

TEST_F(StreamedTiles, GoByTheirOwnTreeAndErrors) {
    const TempFolder folder;
    const auto tile = [&](const std::string& name, float x, float radius, int rings) {
        Model model;
        addBall(model, {x, 0, 0}, radius, rings);
        writeFile(folder / name, encodeGlb(model));
        return fmt::format(R"("content":{{"uri":"{}"}})", name);
    };
    const std::string replaced =
        fmt::format(R"({{"geometricError":0.5,"refine":"REPLACE",{},"children":[{{{}}},{{{}}}]}})",
                    tile("coarse.glb", 0, 3, 4), tile("a.glb", -2, 2, 60), tile("b.glb", 2, 2, 60));
    const std::string added = fmt::format(R"({{"geometricError":0.1,"refine":"ADD",{},"children":[{{{}}}]}})",
                                          tile("base.glb", 10, 2, 5), tile("detail.glb", 12, 1, 60));
    writeFile(folder / "tileset.json",
              fmt::format(R"({{"root":{{"geometricError":50,"children":[{},{}]}}}})", replaced, added));
    Progress progress;
    Scene whole = loadScene({folder / "tileset.json"}, {.cache = false}, progress);
    Scene paged = framedAs(loadScene({folder / "tileset.json"}, {.memory = 1'000'000}, progress), whole);
    ASSERT_EQ(paged.pages.size(), 4U);
    EXPECT_EQ(paged.triangleCount, whole.triangleCount);
    Pair pair(std::move(paged), std::move(whole), UINT64_MAX);

    constexpr uint64_t kFine = uint64_t{4} * 60 * 59;
    Pipeline lod(pair.streamed, parsePipeline("frustum,lod"));
    lod.waitUntilReady();
    const auto from = [](double distance) { return Camera::lookingAt({5, -distance, 0}, {5, 0, 0}, UpAxis::Z); };
    // The errors are a pixel at 52 m and at 10.4 m.
    for (const auto& [distance, triangles] :
         std::vector<std::pair<double, uint64_t>>{{80, 48 + 80}, {30, 2 * kFine + 80}, {6, 3 * kFine + 80}}) {
        pair.draw(lod, from(distance));
        EXPECT_EQ(pair.streamed.world().triangleCount(), triangles) << distance;
    }
    Pipeline exact(pair.streamed, parsePipeline("auto"));
    pair.draw(exact, from(20));
    EXPECT_EQ(pair.wrongPixels(exact), 0U);
}

}  // namespace
}  // namespace sightline::test
