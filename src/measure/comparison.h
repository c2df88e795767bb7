// A short benchmark that ranks pipelines, and finds what each technique gains by timing a pipeline with and without it.
#pragma once

#include <vector>

#include "measure/benchmark.h"

namespace sightline {

struct ComparisonEntries {
    std::vector<PipelineSpec> pipelines;

    /// Each of these is timed in `base` and without it; one that `base` lacks replaces its stage's technique.
    std::vector<const TechniqueRow*> techniques;
    PipelineSpec base;
};

struct RankedPipeline {
    std::string pipeline;
    bool exact = true;
    double meanMs = 0;
    std::vector<float> frameMs;
};

struct NetGain {
    const TechniqueRow* technique = nullptr;
    double ms = 0;  ///< What a frame takes without it, less what it takes with it. It may be negative.
};

struct ComparisonResult {
    std::vector<RankedPipeline> ranking;  ///< Fastest first.
    std::vector<NetGain> gains;           ///< Largest first.
    std::string base;
};

/// Every pipeline that has to be timed, once each.
std::vector<NamedPipeline> pipelinesOf(const ComparisonEntries& entries);

/// From the runs of a benchmark of those pipelines.
ComparisonResult summariseComparison(const ComparisonEntries& entries, const std::vector<RunResult>& runs);

}  // namespace sightline
