// `auto`: keeps a pipeline, and now and then lets one that differs in a single stage challenge it on live frames.
// All of them are exact, so the picture never shows it.
#pragma once

#include <vector>

#include "pipeline/driver_costs.h"
#include "pipeline/spec.h"

namespace sightline {

/// How one frame went.
struct FrameSample {
    double frameMs = 0;
    double cullMs = 0;
    Counts counts;
    bool complete = true;  ///< Every technique of the pipeline took part.
};

class AutoChooser {
public:
    /// The stages of `pinned` are left as they are. Portals are tried only if their cells come cheaply.
    AutoChooser(const PipelineSpec& pinned, bool withPortals);

    /// Every technique that it might ask for.
    std::vector<const TechniqueRow*> repertoire() const;

    /// The pipeline for the next frame, and the one that has won so far.
    const PipelineSpec& next() const { return challengersTurn() ? challenger_ : champion_; }
    const PipelineSpec& champion() const { return champion_; }

    /// Reports on a frame that was drawn with next().
    void record(const FrameSample& sample, const DriverCosts& costs);

private:
    /// One change: switch a technique on if it is off, and off if it is on.
    struct Move {
        const TechniqueRow* row = nullptr;
        double roundTrips = 0;    ///< The fewest in a frame with this technique.
        double firstUseMs = 0;    ///< Set aside for the shaders or tables that its first frame may need.
        double restMs = 0;        ///< How long it waits after its next defeat.
        double notBeforeMs = 0;   ///< On the clock of frames drawn.
        double defeatedAtMs = 0;  ///< The champion's frame time then; a very different view reopens the case.
        double wastedMs = 0;      ///< What the technique has lately cost the champion beyond all it can have saved.
    };

    bool challengersTurn() const { return move_ != nullptr && trialFrame_ % 2 == 0; }
    double bestCaseMs(const Move& move, const FrameSample& sample, const DriverCosts& costs) const;
    double stakeMs(const Move& move, const FrameSample& sample) const;
    void dropWastefulStages(const FrameSample& sample);
    void considerChallenge(const FrameSample& sample, const DriverCosts& costs);
    void judge(const FrameSample& sample);
    void endTrial(bool won);
    void rest(Move& move, bool made) const;

    PipelineSpec champion_;
    PipelineSpec challenger_;
    std::vector<Move> moves_;

    double clockMs_ = 0;
    double creditMs_ = 0;  ///< What trials may still lose.
    double championMs_ = 0;

    Move* move_ = nullptr;  ///< The one on trial.
    int trialFrame_ = 0;
    double challengerMs_ = 0;
    double ratioProduct_ = 1;
};

}  // namespace sightline
