// `auto` against cost models of three kinds of machine, with noise, vsync and timings that come late.
#include <gtest/gtest.h>

#include <algorithm>
#include <deque>
#include <functional>
#include <numeric>
#include <random>

#include "pipeline/auto_chooser.h"

namespace sightline {
namespace {

struct CostModel {
    const char* name;
    AutoChooser::Means means;
    DriverCosts costs;
    double rasterMs;   ///< In a crowded view.
    double clusterMs;  ///< The CPU's, to find and submit one.
    double compileMs;
    size_t latency;  ///< In frames.
};

constexpr CostModel kFastGpu{"fast GPU", {.compute = true}, {0.15e-6, 0.04}, 3, 0.06e-3, 25, 2};
constexpr CostModel kLaptop{"laptop", {.compute = true}, {2e-6, 0.5}, 5, 0.1e-3, 40, 2};
constexpr CostModel kLaptopWithoutCompute{"laptop without compute shaders", {}, {2e-6, 0.5}, 5, 0.1e-3, 40, 3};
constexpr CostModel kLlvmpipe{"llvmpipe", {.compute = true, .software = true}, {60e-6, 0.6}, 1.5, 0.1e-3, 200, 1};
constexpr std::array kModels = {kFastGpu, kLaptop, kLaptopWithoutCompute, kLlvmpipe};

struct Sight {
    double inFrustum;
    double visible;
};

constexpr Sight kOpen{3e4, 3e4};
constexpr Sight kStreet{2.4e6, 1e4};
constexpr Sight kCrowded{5e7, 4e4};

FrameSample priceOf(const CostModel& model, const Sight& sight, const PipelineSpec& spec) {
    const std::string_view name = spec.inStage(Stage::Occlusion) != nullptr ? spec.inStage(Stage::Occlusion)->name : "";
    const double whole = name.empty() ? sight.inFrustum : std::min(sight.inFrustum, 10 * sight.visible);
    const double drawn = name == "raster" ? sight.visible : whole;
    const double trip = model.costs.roundTripMs;
    const double passes = spec.inStage(Stage::Prepass) != nullptr ? 2 : 1;
    double cpu = 0.05 + (name == "hiz" ? sight.inFrustum : name == "gpu" ? 0 : whole) / 80 * model.clusterMs;
    double gpu = 4 * trip + passes * drawn * model.costs.triangleMs;
    if (name == "raster") cpu += model.rasterMs;
    if (name == "hiz" || name == "gpu") gpu += 3 * trip + sight.inFrustum / 80 * model.costs.triangleMs;
    if (name == "chc" || name == "queries") cpu += gpu + (name == "chc" ? 8 : 30) * trip;

    FrameSample sample{.frameMs = model.means.software ? cpu + gpu : std::max(cpu, gpu), .cullMs = cpu};
    sample.counts.trianglesDrawn = static_cast<uint64_t>(drawn);
    sample.counts.clustersDrawn = static_cast<uint64_t>(name == "raster" ? std::min(whole, 4 * drawn) : whole) / 80;
    sample.counts.trianglesCulled[Stage::Occlusion] = static_cast<uint64_t>(sight.inFrustum - drawn);
    sample.counts.clustersCulled[Stage::Occlusion] =
        static_cast<uint64_t>(sight.inFrustum) / 80 - sample.counts.clustersDrawn;
    sample.counts.cpuMs[Stage::Occlusion] = name.empty() ? 0 : cpu;
    return sample;
}

double bestOf(const CostModel& model, const Sight& sight) {
    double best = priceOf(model, sight, parsePipeline("frustum")).frameMs;
    for (const std::string name : {"raster", "hiz", "chc", "queries", "gpu"}) {
        if (name != "gpu" || model.means.compute)
            best = std::min(best, priceOf(model, sight, parsePipeline(name)).frameMs);
    }
    return best;
}

class Simulation {
public:
    Simulation(const CostModel& model, double vsyncMs, uint32_t seed)
        : model_(model), vsyncMs_(vsyncMs), random_(seed) {}

    /// Returns what the frames would have cost without noise.
    std::vector<double> run(const Sight& sight, double wallMs) {
        std::vector<double> costs;
        for (double clock = 0; clock < wallMs;) {
            const TechniqueRow* occlusion = chooser_.next().inStage(Stage::Occlusion);
            FrameSample sample = priceOf(model_, sight, chooser_.next());
            costs.push_back(sample.frameMs);
            // A tenth either way, and one frame in fifty is interrupted.
            sample.frameMs *= (0.9 + static_cast<double>(random_() % 200) / 1000) * (random_() % 50 == 0 ? 2 : 1);
            if (std::ranges::count(compiled_, occlusion) == 0 && occlusion != nullptr && occlusion->name != "raster") {
                compiled_.push_back(occlusion);
                sample.frameMs += model_.compileMs * (occlusion->name == "gpu" ? 3 : 1);
            }
            clock += sample.wallMs = std::max(sample.frameMs, vsyncMs_);
            inFlight_.emplace_back(chooser_.submitted(sample.counts, true, model_.costs), sample);
            if (inFlight_.size() <= model_.latency) continue;
            chooser_.record(inFlight_.front().first, inFlight_.front().second, model_.costs);
            inFlight_.pop_front();
        }
        return costs;
    }

    const PipelineSpec& champion() const { return chooser_.champion(); }

private:
    CostModel model_;
    double vsyncMs_;
    std::mt19937 random_;
    AutoChooser chooser_{parsePipeline("auto"), model_.means};
    std::deque<std::pair<AutoChooser::Ticket, FrameSample>> inFlight_;
    std::vector<const TechniqueRow*> compiled_;
};

void forEachSimulation(const std::function<void(const CostModel&, Simulation&)>& check) {
    for (const CostModel& model : kModels) {
        for (uint32_t seed = 0; seed < 20; ++seed) {
            SCOPED_TRACE(testing::Message() << model.name << ", seed " << seed);
            Simulation simulation(model, seed % 2 == 0 ? 1000.0 / 60 : 0, seed);
            check(model, simulation);
        }
    }
}

TEST(AutoOnAnyMachine, IsWithinATenthOfTheBestAfterTwoSecondsAndStaysThere) {
    for (const Sight& sight : {kOpen, kStreet, kCrowded}) {
        forEachSimulation([&](const CostModel& model, Simulation& simulation) {
            simulation.run(sight, 2000);
            const double limit = 1.1 * bestOf(model, sight);
            EXPECT_LT(priceOf(model, sight, simulation.champion()).frameMs, limit)
                << sight.inFrustum << " " << formatPipeline(simulation.champion());
            const std::vector<double> later = simulation.run(sight, 30000);
            EXPECT_LT(std::accumulate(later.begin(), later.end(), 0.0), limit * static_cast<double>(later.size()))
                << sight.inFrustum;
        });
    }
}

TEST(AutoOnAnyMachine, ATurnFromAnOpenViewToACrowdedOneCostsOneSlowFrameAtMost) {
    int withoutOcclusion = 0;
    forEachSimulation([&](const CostModel& model, Simulation& simulation) {
        simulation.run(kOpen, 3000);
        withoutOcclusion += simulation.champion().inStage(Stage::Occlusion) == nullptr ? 1 : 0;
        const double slowMs = std::max(1000.0 / 60, 2 * bestOf(model, kCrowded));
        ASSERT_GT(priceOf(model, kCrowded, parsePipeline("frustum")).frameMs, slowMs);
        const std::vector<double> after = simulation.run(kCrowded, 5000);
        EXPECT_LE(std::ranges::count_if(after, [&](double ms) { return ms > slowMs; }), 1);
        EXPECT_LT(priceOf(model, kCrowded, simulation.champion()).frameMs, 1.1 * bestOf(model, kCrowded));
    });
    EXPECT_GT(withoutOcclusion, 40);
}

}  // namespace
}  // namespace sightline
