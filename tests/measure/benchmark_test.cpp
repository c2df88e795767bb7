// The visible set, the oracle, and the figures that reports are made of.
#include "measure/benchmark.h"

#include <algorithm>
#include <future>
#include <limits>
#include <set>

#include "base/words.h"
#include "scene/build.h"
#include "support/gl_test.h"
#include "support/ray_caster.h"
#include "support/shapes.h"

namespace sightline {
namespace {

/// An instance, and a triangle of its mesh.
using Placed = std::pair<uint32_t, uint32_t>;

std::set<Placed> trianglesOf(const Frame& frame, const Scene& scene) {
    std::set<Placed> triangles;
    for (const Draw& draw : frame.draws) {
        const uint32_t first = scene.chunks[draw.chunk]->clusters[draw.cluster].firstTriangle;
        draw.triangles.forEach([&](uint32_t place) { triangles.emplace(draw.instance, first + place); });
    }
    return triangles;
}

/// An independent judge of visibility: Embree casts rays at the scene's triangles in the world.
class RayJudge {
public:
    explicit RayJudge(const Scene& scene) : scene_(scene) {
        for (uint32_t instance = 0; instance < scene.instances.size(); ++instance) {
            const Chunk& chunk = scene.chunkOf(scene.instances[instance]);
            for (uint32_t i = 0; i < chunk.triangleCount(); ++i) triangles_.emplace_back(instance, i);
        }
        test::RayCaster::Corners corners;
        for (const Placed& placed : triangles_) std::ranges::copy(cornersOf(placed), std::back_inserter(corners));
        rays_ = test::RayCaster({corners}, {test::RayCaster::Placement()});
    }

    /// The blended triangles along the ray, up to and with the first solid one. Culled faces are passed through.
    std::set<Placed> seenThrough(const View& view, const vec2& pixel) const {
        const Ray ray = view.rayThrough(pixel);
        std::set<Placed> seen;
        for (float from = view.nearDistance;;) {
            const std::optional<test::RayCaster::Hit> met = rays_->cast(ray.origin, ray.direction, from);
            if (!met) return seen;
            from = met->distance * (1 + 1e-6f);

            const Placed& hit = triangles_[met->triangle];
            const Chunk& chunk = scene_.chunkOf(scene_.instances[hit.first]);
            const Surface& surface = scene_.surfaces[chunk.clusters[chunk.clusterOf(hit.second)].surface];
            const auto [a, b, c] = cornersOf(hit);
            if (!surface.showsBack(view.faces) && glm::dot(glm::cross(b - a, c - a), ray.direction) >= 0) continue;
            seen.insert(hit);
            if (surface.opaque()) return seen;
        }
    }

private:
    std::array<vec3, 3> cornersOf(const Placed& placed) const {
        const Instance& instance = scene_.instances[placed.first];
        return scene_.chunkOf(instance).worldCorners(instance, placed.second);
    }

    const Scene& scene_;
    std::vector<Placed> triangles_;
    std::optional<test::RayCaster> rays_;
};

struct Judgement {
    std::set<Placed> surely;   ///< Seen through some sample, however the ray is nudged.
    std::set<Placed> perhaps;  ///< Seen by any of the nudged rays.
};

/// The driver snaps vertices, so a ray close to an edge may fall on either side.
Judgement judge(const RayJudge& rays, const View& view) {
    const float nudge = 4 * view.precision.subPixelStep;
    Judgement judgement;
    for (int pixel = 0; pixel < view.size.x * view.size.y; ++pixel) {
        const vec2 centre = vec2(pixel % view.size.x, pixel / view.size.x) + 0.5f;
        std::map<Placed, int> votes;
        for (const vec2 offset : {vec2(0), vec2(-1, -1), vec2(1, -1), vec2(-1, 1), vec2(1, 1)}) {
            for (const Placed& seen : rays.seenThrough(view, centre + nudge * offset)) ++votes[seen];
        }
        for (const auto& [triangle, count] : votes) {
            judgement.perhaps.insert(triangle);
            if (count == 5) judgement.surely.insert(triangle);
        }
    }
    return judgement;
}

/// For a sliver, which can pass between the nudged rays and still be snapped over a sample.
bool seenByCloseRays(const RayJudge& rays, const View& view, const Placed& triangle) {
    for (int pixel = 0; pixel < view.size.x * view.size.y; ++pixel) {
        const vec2 centre = vec2(pixel % view.size.x, pixel / view.size.x) + 0.5f;
        for (int step = -8; step <= 8; ++step) {
            const float offset = static_cast<float>(step) * view.precision.subPixelStep / 8;
            if (rays.seenThrough(view, centre + offset).contains(triangle)) return true;
            if (rays.seenThrough(view, centre + vec2(offset, -offset)).contains(triangle)) return true;
        }
    }
    return false;
}

using VisibleSet = test::GlTest;

TEST_F(VisibleSet, AgreesWithEmbreeButForRaysOnEdges) {
    SKIP_WITHOUT_EMBREE();
    LoadedScene loaded(buildScene(test::randomTown(3)));
    const RayJudge rays(loaded.scene());
    VisibleSetFinder finder(loaded);
    size_t certain = 0;
    for (uint32_t seed = 0; seed < 8; ++seed) {
        const View view = loaded.view(test::randomCamera(seed), {160, 90});
        const std::set<Placed> found = trianglesOf(finder.find(view), loaded.scene());
        const Judgement judgement = judge(rays, view);
        EXPECT_EQ(std::ranges::count_if(judgement.surely, [&](const Placed& t) { return !found.contains(t); }), 0)
            << seed;
        for (const Placed& triangle : found) {
            EXPECT_TRUE(judgement.perhaps.contains(triangle) || seenByCloseRays(rays, view, triangle)) << seed;
        }
        certain += judgement.surely.size();
    }
    EXPECT_GT(certain, 1000U);
}

TEST_F(VisibleSet, HasEveryLayerOfGlassBeforeTheWallAndNoneBehind) {
    Model model;
    test::addQuad(model, {-9, -9, 0}, {9, -9, 0}, {9, 9, 0}, {-9, 9, 0});
    const uint32_t glass = test::addMaterial(model, {0, 0, 1, 0.5f}, Sidedness::Two, AlphaMode::Blend);
    for (const float z : {3.0f, 2.0f, 1.0f, -1.0f})
        test::addQuad(model, {-9, -9, z}, {9, -9, z}, {9, 9, z}, {-9, 9, z}, glass);
    LoadedScene loaded(buildScene(model));
    EXPECT_EQ(VisibleSetFinder(loaded).find(loaded.view(Camera{{0, 0, 5}}, {64, 64})).counts.trianglesDrawn,
              2U + 3 * 2);
}

using Oracles = test::GlTest;

TEST_F(Oracles, EveryMethodGivesThePictureOfNoneAndMergingTakesOneCommandAState) {
    LoadedScene loaded(buildScene(test::randomTown(4)));
    Pipeline none(loaded, parsePipeline("none"));
    VisibleSetFinder finder(loaded);
    Oracle oracle(loaded.renderer());
    gl::Target target;
    std::map<std::string_view, uint64_t> commands;
    for (uint32_t seed = 0; seed < 4; ++seed) {
        const View view = loaded.view(test::randomCamera(seed), {160, 90});
        drawAndWait(none, view, target);
        const FrameCapture reference = captureFrame(none, view, target, Look::Shaded);
        const Frame visible = finder.find(view);
        for (const OracleMethod& method : kOracleMethods) {
            oracle.draw(view, {visible, &method}, target, {Look::Shaded});
            commands[method.name] += oracle.frame().counts.draws;
            const FrameCapture picture = captureFrame(loaded.renderer(), visible.draws, view, target, Look::Shaded);
            EXPECT_EQ(differingPixels(reference, picture, loaded, view).size(), 0U) << method.name;
        }
        MergedDraws merged;
        merged.load(loaded.world(), view, visible.draws);
        EXPECT_LE(merged.batches().size(), 2 * loaded.scene().surfaces.size());
    }
    EXPECT_LT(commands["merged"], commands["by_state"]);
    EXPECT_LT(commands["merged"], commands["merged_front_to_back"]);
}

TEST(OracleMethods, TheFastestIsKeptThoughItsFirstFrameIsSlow) {
    for (const OracleMethod& best : kOracleMethods) {
        bool compiled = false;
        const auto millisecondsOf = [&](const OracleMethod& method) {
            if (&method != &best) return 5.0;
            return std::exchange(compiled, true) ? 4.0 : 100.0;
        };
        EXPECT_EQ(fastestMethod(millisecondsOf).name, best.name);
    }
}

using Benchmarks = test::GlTest;

TEST_F(Benchmarks, PipelinesTakeShortTurnsAndTheOracleLosesNothing) {
    LoadedScene loaded(buildScene(test::randomTown(4)));
    Plan plan{.size = {160, 90}, .repeats = 2, .framesEachTurn = 2};
    for (const char* text : {"frustum", "oracle"}) plan.pipelines.push_back({text, parsePipeline(text)});
    for (uint32_t seed = 0; seed < 5; ++seed) plan.cameras.push_back(test::randomCamera(seed));

    Benchmark benchmark(loaded, plan);
    Progress progress;
    std::string turns;
    for (double before = 0; benchmark.step(progress); before = benchmark.fraction()) {
        EXPECT_GT(benchmark.fraction(), before);
        if (progress.step().starts_with("Timing")) turns += progress.step().ends_with("oracle") ? 'o' : 'f';
    }
    EXPECT_DOUBLE_EQ(benchmark.fraction(), 1);
    const std::string f(kWarmUpFrames, 'f');
    const std::string o(kWarmUpFrames, 'o');
    EXPECT_EQ(turns, f + "ff" + o + "ooffoofo" + o + "oo" + f + "ffooffof");

    const Report& report = benchmark.report();
    EXPECT_EQ(report.runs[1].plays(), 2 * plan.cameras.size());
    EXPECT_EQ(report.runs[1].wrongPixels(), 0U);
    EXPECT_EQ(report.drawnOverVisible(report.runs[1]), 1);
    EXPECT_GT(report.drawnOverVisible(report.runs[0]), 2);
}

TEST_F(Benchmarks, NobodyElseIsTimedDuringBackgroundWork) {
    LoadedScene loaded(buildScene(test::randomTown(4)));
    Plan plan{.size = {160, 90}, .repeats = 1, .timingOnly = true, .framesEachTurn = 2};
    for (const char* text : {"frustum", "none"}) plan.pipelines.push_back({text, parsePipeline(text)});
    for (uint32_t seed = 0; seed < 5; ++seed) plan.cameras.push_back(test::randomCamera(seed));
    Benchmark benchmark(loaded, plan);
    Progress progress;
    benchmark.step(progress);

    std::promise<void> mayFinish;
    loaded.sideTables().request<int>("work", "Working", [done = mayFinish.get_future().share()](Progress&) {
        done.wait();
        return 0;
    });
    for (int step = 0; step < 20; ++step) EXPECT_TRUE(benchmark.step(progress));
    EXPECT_EQ(progress.step(), "Working");
    EXPECT_EQ(benchmark.report().runs[0].plays(), 5U);
    EXPECT_EQ(benchmark.report().runs[1].plays(), 0U);

    mayFinish.set_value();
    while (benchmark.step(progress)) {
    }
    EXPECT_EQ(benchmark.report().runs[1].plays(), 5U);
}

TEST(Figures, SummariseTheTimesOfAllRepeats) {
    const TimeSummary times = RunResult{.frames = {{{1, 3}}, {{2, 10}}}}.times();
    EXPECT_DOUBLE_EQ(times.mean, 4);
    EXPECT_DOUBLE_EQ(times.median, 2.5);
    EXPECT_NEAR(times.p95, 8.95, 1e-9);
    EXPECT_DOUBLE_EQ(times.max, 10);
    EXPECT_DOUBLE_EQ(times.spread, (6.5 - 1.5) / 4);
}

TEST(Figures, ASteadyColourErrorIsNoChangeButAPopIs) {
    const auto grey = [](uint8_t level) { return Image{"", 1, 1, {{level, level, level, 255}}}; };
    ColourErrorMeter meter;
    meter.add(grey(0), grey(51));
    meter.add(grey(100), grey(151));
    EXPECT_NEAR(meter.error().psnr().value_or(0), 20 * std::log10(5.0), 1e-9);
    EXPECT_EQ(meter.error().largestChange, 0);
    meter.add(grey(100), grey(100));
    EXPECT_EQ(meter.error().largestChange, 51);
}

TEST(Words, KeepGoodTextAndReplaceTheRest) {
    EXPECT_EQ(printable("Šibenik ❤"), "Šibenik ❤");
    EXPECT_EQ(printable("\x1b[2J\xc2\x9b\xe2\x9d"), "\uFFFD[2J\uFFFD\uFFFD\uFFFD\uFFFD");
    EXPECT_EQ(withCommas(1234567.4), "1,234,567");
    EXPECT_EQ(withCommas(-999), "-999");
}

}  // namespace
}  // namespace sightline
