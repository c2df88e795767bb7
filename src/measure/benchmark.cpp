#include "measure/benchmark.h"

#include <algorithm>

namespace sightline {
namespace {

/// Asking for a technique's figures disturbs the caches. Where there is no reference work to take them from, they come
/// from a sample of the first repeat's frames.
constexpr size_t kFigureStep = 8;

bool hasOracle(const Plan& plan) {
    return std::ranges::any_of(plan.pipelines, [](const NamedPipeline& pipeline) { return pipeline.spec.oracle; });
}

Plan withOracle(Plan plan) {
    if (!plan.timingOnly && !hasOracle(plan)) plan.pipelines.push_back({"oracle", parsePipeline("oracle")});
    return plan;
}

/// Draws a cluster of every surface. A driver compiles a shader when it first meets it, and that would be charged to
/// whichever pipeline came first.
void warmShaders(LoadedScene& loaded, const View& view, gl::Target& target, Look look) {
    const Scene& scene = loaded.scene();
    std::vector<bool> meshMet(scene.meshes.size());
    std::vector<bool> surfaceMet(scene.surfaces.size());
    std::vector<Draw> draws;
    for (uint32_t instance = 0; instance < scene.instances.size(); ++instance) {
        const uint32_t index = scene.instances[instance].mesh;
        if (meshMet[index]) continue;
        meshMet[index] = true;
        const Mesh& mesh = scene.meshes[index];
        for (uint32_t cluster = mesh.firstCluster; cluster < mesh.firstCluster + mesh.clusterCount; ++cluster) {
            if (surfaceMet[scene.clusters[cluster].surface]) continue;
            surfaceMet[scene.clusters[cluster].surface] = true;
            draws.push_back({instance, cluster, TriangleMask::firstN(scene.clusters[cluster].triangleCount)});
        }
    }
    target.resize(view.size);
    SceneRenderer& renderer = loaded.renderer();
    renderer.begin(view, target, look);
    renderer.clear();
    renderer.drawSolid(draws);
    renderer.finish(draws);
    glFinish();
}

}  // namespace

Benchmark::Benchmark(LoadedScene& loaded, Plan plan)
    : loaded_(loaded),
      askedFor_(plan.pipelines.size()),
      plan_(withOracle(std::move(plan))),
      report_(loaded, plan_),
      views_(viewsOf(plan_, loaded)) {
    report_.repeats = plan_.repeats;
    if (hasOracle(plan_)) {
        const Checker::Tasks tasks{.compare = !plan_.timingOnly, .count = false, .keepVisible = true};
        checker_ = std::make_unique<Checker>(loaded, plan_, report_, tasks);
    }
}

bool Benchmark::step(Progress& progress) {
    if (checker_) {
        if (checker_->step(progress)) return true;
        visibleSets_ = checker_->takeVisibleSets();
        checker_.reset();
    }
    if (pass_ == passes()) return false;
    timeOneFrame(progress);
    if (pass_ == passes()) close();
    return true;
}

double Benchmark::fraction() const {
    const double checking = hasOracle(plan_) ? 0.4 : 0;  // About its share of the time, with the usual repeats.
    return checker_ ? checking * checker_->fraction() : checking + (1 - checking) * timedFraction();
}

double Benchmark::timedFraction() const {
    const size_t framesEachPass = kWarmUpFrames + views_.size();
    return Mean{static_cast<double>(pass_ * framesEachPass + framesDone_), passes() * framesEachPass}.value();
}

void Benchmark::timeOneFrame(Progress& progress) {
    const size_t count = plan_.pipelines.size();
    const size_t run = pass_ / count % 2 == 0 ? pass_ % count : count - 1 - pass_ % count;
    if (!runner_) {
        if (pass_ == 0) warmShaders(loaded_, views_.front(), target_, plan_.view.row->look);
        runner_ = std::make_unique<Runner>(loaded_, plan_.pipelines[run].spec, plan_.view);
    }
    if (!runner_->ready(progress)) return;
    progress.begin("Timing " + plan_.pipelines[run].name);
    progress.advance(timedFraction());

    const size_t frame = std::max(framesDone_, kWarmUpFrames) - kWarmUpFrames;
    runner_->draw(views_[frame], target_, visibleSets_.empty() ? nullptr : &visibleSets_[frame]);
    runner_->applyView(target_);
    if (framesDone_ >= kWarmUpFrames) {
        runner_->record(report_.runs[run], frame);
        if (plan_.timingOnly && pass_ < count && frame % kFigureStep == 0) runner_->recordFigures(report_.runs[run]);
    }

    if (++framesDone_ == kWarmUpFrames + views_.size()) {
        runner_.reset();
        framesDone_ = 0;
        ++pass_;
    }
}

void Benchmark::close() {
    const auto oracle = std::ranges::find_if(report_.runs, &RunResult::oracle);
    if (oracle != report_.runs.end()) report_.oracleMs = oracle->times().mean;
    report_.runs.resize(askedFor_);
    report_.scene = summariseScene(loaded_);  // Its cells may have been found since the start.
    visibleSets_.clear();
}

Report runBenchmark(LoadedScene& loaded, const Plan& plan, Progress& progress) {
    Benchmark benchmark(loaded, plan);
    while (benchmark.step(progress)) {
    }
    return benchmark.report();
}

}  // namespace sightline
