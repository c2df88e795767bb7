#include "measure/comparison.h"

#include <algorithm>

namespace sightline {
namespace {

PipelineSpec with(PipelineSpec spec, const TechniqueRow& row) {
    spec.add(row);
    return spec;
}

PipelineSpec without(const PipelineSpec& base, const TechniqueRow& row) {
    PipelineSpec spec = with(base, row);
    spec.remove(row);
    return spec;
}

}  // namespace

std::vector<NamedPipeline> pipelinesOf(const ComparisonEntries& entries) {
    std::vector<NamedPipeline> pipelines;
    const auto enter = [&](const PipelineSpec& spec) {
        if (std::ranges::count(pipelines, spec, &NamedPipeline::spec) > 0) return;
        pipelines.push_back({formatPipeline(spec), spec});
    };
    for (const PipelineSpec& spec : entries.pipelines) enter(spec);
    for (const TechniqueRow* row : entries.techniques) {
        enter(with(entries.base, *row));
        enter(without(entries.base, *row));
    }
    return pipelines;
}

ComparisonResult summariseComparison(const ComparisonEntries& entries, const std::vector<RunResult>& runs) {
    const auto runOf = [&](const PipelineSpec& spec) -> const RunResult& {
        return runs.at(std::ranges::find(runs, formatPipeline(spec), &RunResult::pipeline) - runs.begin());
    };
    ComparisonResult result{.base = formatPipeline(entries.base)};
    for (const PipelineSpec& spec : entries.pipelines) {
        const RunResult& run = runOf(spec);
        if (std::ranges::count(result.ranking, run.pipeline, &RankedPipeline::pipeline) > 0) continue;
        result.ranking.push_back({run.pipeline, run.exact, run.times().mean});
        for (const FrameRecord& frame : run.frames) {
            result.ranking.back().frameMs.push_back(static_cast<float>(frame.meanMs()));
        }
    }
    for (const TechniqueRow* row : entries.techniques) {
        const double withMs = runOf(with(entries.base, *row)).times().mean;
        result.gains.push_back({row, runOf(without(entries.base, *row)).times().mean - withMs});
    }
    std::ranges::sort(result.ranking, {}, &RankedPipeline::meanMs);
    std::ranges::sort(result.gains, std::greater(), &NetGain::ms);
    return result;
}

}  // namespace sightline
