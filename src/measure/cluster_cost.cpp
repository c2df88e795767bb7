#include "measure/cluster_cost.h"

#include <algorithm>
#include <limits>

#include "base/stopwatch.h"
#include "measure/report.h"
#include "pipeline/pipeline.h"

namespace sightline {
namespace {

constexpr size_t kViews = 3;
constexpr int kTries = 4;                 // The fastest counts: noise only ever adds time.
constexpr size_t kSampleClusters = 4000;  // Enough to dwarf the cost of an empty frame.

template <typename Experiment>
double fastestMs(const Experiment& experiment) {
    double fastest = std::numeric_limits<double>::infinity();
    for (int i = 0; i < kTries; ++i) fastest = std::min(fastest, experiment());
    return fastest;
}

/// The time to submit the draws when GL rejects every face, as it does those that culling might have saved.
double rejectedMs(SceneRenderer& renderer, std::span<const Draw> draws) {
    glCullFace(GL_FRONT_AND_BACK);
    const double time = fastestMs([&] {
        const Stopwatch watch;
        renderer.draw({draws});
        gl::waitForGpu();
        return watch.milliseconds();
    });
    glCullFace(GL_BACK);
    return time;
}

/// The solid ones, in the order of the index buffer, and cut or repeated to the size of the sample.
std::vector<Draw> sampleOf(std::vector<Draw> draws, const World& world) {
    std::erase_if(draws, [&](const Draw& draw) { return world.surfaceOf(draw).alphaMode == AlphaMode::Blend; });
    std::ranges::sort(draws, {}, [](const Draw& draw) { return std::pair(draw.instance, draw.cluster); });
    std::vector<Draw> sample;
    for (size_t i = 0; i < kSampleClusters && !draws.empty(); ++i) sample.push_back(draws[i % draws.size()]);
    return sample;
}

}  // namespace

std::optional<double> measureClusterCost(LoadedScene& loaded, const Plan& plan) {
    Pipeline pipeline(loaded, parsePipeline("frustum,backface-clusters"));
    gl::Target target;
    Mean testMs;     // For a cluster: its share of the traversal and of the tests.
    Mean commandMs;  // For a cluster: a draw command of its own.
    Mean triangleMs;

    const size_t views = std::min(kViews, plan.cameras.size());
    for (size_t i = 0; i < views; ++i) {
        const View view = loaded.view(plan.cameras[i * plan.cameras.size() / views], plan.size, Faces::One);
        testMs.sum += fastestMs([&] { return drawAndWait(pipeline, view, target, {plan.view.row->look}).cullMs; });
        const Frame& frame = pipeline.frame();
        testMs.count += frame.counts.clustersDrawn + frame.counts.clustersCulled[Stage::Backface];

        // In order, neighbouring clusters join into one command; in reverse, none do.
        SceneRenderer& renderer = pipeline.renderer();
        std::vector<Draw> sample = sampleOf(frame.draws, renderer.world());
        const size_t joinedCommands = renderer.draw({sample});
        const double joinedMs = rejectedMs(renderer, sample);
        std::ranges::reverse(sample);
        commandMs.sum += rejectedMs(renderer, sample) - joinedMs;
        commandMs.count += sample.size() - joinedCommands;
        triangleMs.sum += joinedMs;
        for (const Draw& draw : sample) triangleMs.count += draw.triangles.count();
    }
    if (triangleMs.value() <= 0) return std::nullopt;
    return (testMs.value() + std::max(0.0, commandMs.value())) / triangleMs.value();
}

}  // namespace sightline
