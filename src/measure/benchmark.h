// Times pipelines along a path, a frame at a time, so that a window can stay alive and cancel between the steps.
//
// The reference work comes first. Then each repeat plays the path once for every pipeline, from fresh state and after
// warm-up frames. Odd repeats take the pipelines in reverse, so that a steady drift of the machine's speed cancels.
#pragma once

#include <memory>
#include <vector>

#include "measure/checker.h"

namespace sightline {

inline constexpr size_t kWarmUpFrames = 8;

class Benchmark {
public:
    /// The scene must outlive it. Needs the GL context.
    Benchmark(LoadedScene& loaded, Plan plan);
    Benchmark(const Benchmark&) = delete;
    Benchmark& operator=(const Benchmark&) = delete;

    /// Draws one frame, and says in `progress` how far the present phase is. Returns false once all is done.
    bool step(Progress& progress);

    /// Of the whole, from 0 to 1.
    double fraction() const;

    /// The last timed frame; of size 0 before the first.
    const gl::Target& picture() const { return target_; }

    /// Complete once step() has returned false.
    const Report& report() const { return report_; }

private:
    size_t passes() const { return plan_.pipelines.size() * plan_.repeats; }
    double timedFraction() const;
    void timeOneFrame(Progress& progress);
    void close();

    LoadedScene& loaded_;
    size_t askedFor_;  ///< The plan's pipelines beyond these are an oracle that is timed only for the ratios.
    Plan plan_;
    Report report_;
    std::vector<View> views_;
    std::unique_ptr<Checker> checker_;
    std::vector<Frame> visibleSets_;

    gl::Target target_;
    std::unique_ptr<Runner> runner_;
    size_t pass_ = 0;
    size_t framesDone_ = 0;  ///< In this pass, with the warm-up.
};

/// Runs a whole benchmark.
Report runBenchmark(LoadedScene& loaded, const Plan& plan, Progress& progress);

}  // namespace sightline
