// The reference work of `verify` and `bench`. The pipelines play side by side, so that `none` is drawn once for each
// frame and only one frame of it is held.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "measure/effects_check.h"
#include "measure/pictures.h"
#include "measure/runner.h"
#include "measure/visible_set.h"

namespace sightline {

class Checker {
public:
    /// Takes the picture from markErrors() of each frame that has wrong pixels or cracks.
    using DiffSink = std::function<void(size_t run, size_t frame, const Image& marked)>;

    struct Tasks {
        bool compare = true;     ///< With the pictures of `none`.
        bool count = true;       ///< Records the pipelines' counts too.
        bool forOracle = false;  ///< For takeOracleFrames().
        DiffSink onDiff;
    };

    /// Fills in `report`, which has a run for each of the plan's pipelines. All three must outlive the checker.
    Checker(LoadedScene& loaded, const Plan& plan, Report& report, Tasks tasks);

    /// Draws one picture. Returns false once there is nothing left to do.
    bool step(Progress& progress);

    double fraction() const;
    std::vector<OracleFrame> takeOracleFrames() { return std::move(oracleFrames_); }

private:
    void drawReference();
    void checkRun(size_t run);

    struct CheckedRun {
        Runner runner;
        ColourErrorMeter meter;
        size_t mostWrong = 0;
    };

    Report& report_;
    Tasks tasks_;
    std::vector<View> views_;
    Look look_;
    VisibleSetFinder finder_;
    Oracle oracle_;
    Runner none_;
    std::vector<CheckedRun> runs_;
    gl::Target target_;

    size_t stepsDone_ = 0;
    FrameCapture reference_;
    EffectsCheck effectsCheck_;  ///< In its place, from the quality good up.
    OracleFrame oracleFrame_;
    std::vector<OracleFrame> oracleFrames_;
};

}  // namespace sightline
