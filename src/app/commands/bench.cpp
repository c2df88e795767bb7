#include "app/commands/commands.h"
#include "app/commands/setup.h"
#include "app/console.h"
#include "gl/headless.h"
#include "measure/benchmark.h"

namespace sightline {
namespace {

/// Above this, drawing everything would be most of the wait, and its result no surprise.
constexpr uint64_t kMostTrianglesForNone = 1'000'000;

/// The baselines, one pipeline for each way of finding occlusion, and the limit.
std::vector<std::string> usualPipelines(const Scene& scene, bool timingOnly) {
    std::vector<std::string> texts = {"frustum", "classic"};
    if (scene.triangleCount <= kMostTrianglesForNone) texts.insert(texts.begin(), "none");
    for (const std::string name : {"chc", "hiz", "raster"}) {
        if (table().findTechnique(name) != nullptr) texts.push_back("frustum," + name);
    }
    texts.emplace_back("auto");
    if (!timingOnly) texts.emplace_back("oracle");
    return texts;
}

}  // namespace

int runBench(const Options& options) {
    Plan plan = planFrom(options, Pipelines::ManyAndOracle);
    checkOutputs(options);

    const gl::HeadlessContext context;
    plan.view.makeMethod();  // A mistyped option of the view shows before the scene is loaded.
    const std::unique_ptr<LoadedScene> loaded = openSceneAloud(options.scene);
    followTour(plan, options, *loaded);
    if (options.pipelines.empty()) {
        plan.pipelines = parsePipelines(usualPipelines(loaded->scene(), plan.timingOnly), Pipelines::ManyAndOracle);
    }

    const Report report = runBenchmark(*loaded, plan, ProgressLine().progress());
    writeReports(report, options);
    return kDone;
}

}  // namespace sightline
