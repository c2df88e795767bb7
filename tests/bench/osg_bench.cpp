// The same scene and path in OpenSceneGraph and in Sightline, interleaved in one run, as `--view plain --faces one`.
// It takes the arguments of `sightline bench`; the pipelines are auto and oracle unless --cull names others.
#include <fmt/format.h>

#include <algorithm>

#include "app/command_line.h"
#include "app/commands/setup.h"
#include "app/console.h"
#include "base/files.h"
#include "base/words.h"
#include "gl/headless.h"
#include "measure/benchmark.h"
#include "osg_player.h"
#include "techniques/occlusion/shared/query_policy.h"

namespace sightline {
namespace {

/// Colours further apart than this are of different surfaces, and not rounding.
constexpr int kColourTolerance = 12;

struct Peer {
    OsgQueries queries;
    RunResult result;
    Image lastPicture;
};

void playPeers(std::vector<Peer>& peers, const Scene& scene, std::span<const View> views, Progress& progress) {
    for (Peer& peer : peers) {
        progress.begin("Timing " + peer.result.pipeline);
        OsgPass pass =
            playInOsg(scene, views.front().toSun, backgroundColour(scene.lighting), views, kWarmUpFrames, peer.queries);
        peer.result.frames.resize(views.size());
        for (size_t i = 0; i < views.size(); ++i) peer.result.frames[i].frameMs.push_back(pass.frameMs[i]);
        peer.lastPicture = std::move(pass.lastPicture);
    }
}

double shareThatDiffers(const Image& a, const Image& b) {
    Mean share;
    for (size_t i = 0; i < a.pixels.size(); ++i) {
        const glm::ivec3 gap = glm::abs(glm::ivec3(a.pixels[i]) - glm::ivec3(b.pixels[i]));
        share.add(std::max({gap.r, gap.g, gap.b}) > kColourTolerance ? 1 : 0);
    }
    return share.value();
}

/// The last column shows that both drew the same picture, or how far late answers to queries spoil it.
std::string comparison(const Report& report, const std::vector<Peer>& peers, const Image& truth) {
    std::vector<std::vector<std::string>> rows = {{"peer", "mean ms", "spread", "/ oracle", "last frame differs"}};
    for (const Peer& peer : peers) {
        const TimeSummary times = peer.result.times();
        rows.push_back({peer.result.pipeline, fmt::format("{:.2f}", times.mean),
                        fmt::format("{:.0f}%", 100 * times.spread), asRatio(report.timeOverOracle(peer.result)),
                        fmt::format("{:.2f}%", 100 * shareThatDiffers(truth, peer.lastPicture))});
    }
    const auto meanMs = [](const Peer& peer) { return peer.result.times().mean; };
    const double bestMs = meanMs(*std::ranges::min_element(peers, {}, meanMs));
    std::string text = fmt::format("\n{}\n", alignColumns(rows));
    for (const RunResult& run : report.runs) {
        if (run.oracle) continue;
        text += fmt::format("{} is {:.2f} times as fast as OpenSceneGraph's best.\n", run.pipeline,
                            bestMs / run.times().mean);
    }
    return text;
}

void race(Options options) {
    if (options.pipelines.empty()) options.pipelines = {"auto", "oracle"};
    options.view = "plain";
    options.faces = Faces::One;
    Plan plan = planFrom(options, Pipelines::ManyAndOracle);
    checkOutputs(options);

    const gl::HeadlessContext context;
    const std::unique_ptr<LoadedScene> loaded = openSceneAloud(options.scene);
    followTour(plan, options, *loaded);
    const std::vector<View> views = viewsOf(plan, *loaded);
    std::vector<Peer> peers = {{{}, {"OpenSceneGraph"}}};
    for (const unsigned interval : {1U, 5U}) {  // The second is its default.
        for (const size_t leaf : {size_t{0}, size_t{QueryPolicy().leafTriangles}}) {
            peers.push_back(
                {{interval, leaf}, {fmt::format("OpenSceneGraph, query interval {}, leaf {}", interval, leaf)}});
        }
    }

    // The peers play once after each of Sightline's repeats.
    ProgressLine line;
    Benchmark benchmark(*loaded, plan);
    while (benchmark.step(line.progress())) {
        const auto ahead = [&](const RunResult& run) {
            return run.plays() > peers.front().result.plays() + views.size() - 1;
        };
        if (std::ranges::all_of(benchmark.report().runs, ahead))
            playPeers(peers, loaded->scene(), views, line.progress());
    }

    gl::Target truth;
    Pipeline frustum(*loaded, parsePipeline("frustum"));
    drawAndWait(frustum, views.back(), truth, {Look::Plain});
    writeReports(benchmark.report(), options);
    if (!takesStandardOutput(options)) writeFile("-", comparison(benchmark.report(), peers, truth.readImage()));
}

}  // namespace
}  // namespace sightline

int main(int argc, char** argv) try {
    std::vector<std::string> arguments(argv, argv + argc);
    arguments.front() = "bench";
    const sightline::Invocation invocation = sightline::parseCommandLine(arguments);
    if (invocation.command != nullptr) sightline::race(invocation.options);
    sightline::writeFile("-", invocation.reply);
    return 0;
} catch (const std::exception& error) {
    sightline::tell(error.what());
    return 1;
}
