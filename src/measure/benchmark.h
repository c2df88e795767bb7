// Times pipelines along a path, a frame at a time, so that a window can stay alive and cancel between the steps.
//
// The reference work comes first. Then each repeat plays the path once for every pipeline, from fresh state and after
// warm-up frames. The pipelines take turns of a few frames, so that a slow spell of the machine falls on all of them.
#pragma once

#include <array>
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
    const gl::Target& picture() const { return *picture_; }

    /// Complete once step() has returned false.
    const Report& report() const { return report_; }

private:
    /// One pipeline in one repeat.
    struct TimedRun {
        Runner runner;
        RunResult* result = nullptr;
        gl::Target* target = nullptr;
        size_t framesDone = 0;  ///< With the warm-up.
    };

    size_t framesEachRun() const { return kWarmUpFrames + views_.size(); }
    double timedFraction() const;
    void beginRepeat();
    bool beginTurn(Progress& progress);
    void timeOneFrame(TimedRun& timed);
    void close();

    LoadedScene& loaded_;
    size_t askedFor_;  ///< The plan's pipelines beyond these are an oracle that is timed only for the ratios.
    Plan plan_;
    Report report_;
    std::vector<View> views_;
    std::unique_ptr<Checker> checker_;
    std::vector<OracleFrame> oracleFrames_;

    /// Without and with a stencil buffer. One picture for both would be allocated anew at each turn.
    std::array<gl::Target, 2> targets_;
    const gl::Target* picture_ = targets_.data();
    std::vector<TimedRun> runs_;
    TimedRun* current_ = nullptr;  ///< Whose turn it is.
    size_t turnEnd_ = 0;
    int repeat_ = 0;
    size_t framesDone_ = 0;  ///< By all runs in all repeats.
};

/// Runs a whole benchmark.
Report runBenchmark(LoadedScene& loaded, const Plan& plan, Progress& progress);

}  // namespace sightline
