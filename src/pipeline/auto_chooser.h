// `auto`: keeps a pipeline, and now and then lets one that differs in a single stage challenge it on live frames.
// All of them are exact, so the picture never shows it.
#pragma once

#include <optional>
#include <vector>

#include "pipeline/driver_costs.h"
#include "pipeline/spec.h"

namespace sightline {

/// How one frame went.
struct FrameSample {
    double frameMs = 0;
    double cullMs = 0;
    Counts counts;
    double wallMs = 0;  ///< Since the frame before, with any wait for vsync.
};

class AutoChooser {
public:
    struct Means {
        bool portals = false;  ///< Their cells come cheaply.
        bool compute = false;
        bool software = false;  ///< The driver draws on the CPU.
    };

    /// Ties a frame's late timing to the pipeline that drew it.
    struct Ticket {
        uint32_t reign = 0;
        bool challenger = false;
        bool complete = true;  ///< Every technique of the pipeline took part.
    };

    /// The stages of `pinned` are left as they are.
    AutoChooser(const PipelineSpec& pinned, const Means& means);

    /// Every technique that it might ask for.
    std::vector<const TechniqueRow*> repertoire() const;

    /// The pipeline for the next frame, and the one that has won so far.
    const PipelineSpec& next() const { return challengersTurn_ ? challenger_ : champion_; }
    const PipelineSpec& champion() const { return champion_; }

    /// Call it as soon as a frame has been culled with next(), with what the CPU has counted.
    Ticket submitted(const Counts& counts, bool complete, const DriverCosts& costs);

    /// Reports on the frames in their order. Others may have been submitted since.
    void record(const Ticket& ticket, const FrameSample& sample, const DriverCosts& costs);

private:
    enum class Verdict : uint8_t { Won, Slower, Futile };

    /// One change: switch a technique on if it is off, and off if it is on.
    struct Move {
        const TechniqueRow* row = nullptr;
        double roundTrips = 0;    ///< The fewest in a frame with this technique.
        double firstUseMs = 0;    ///< Set aside for the shaders or tables that its first frame may need.
        double restMs = 0;        ///< How long it waited last.
        double notBeforeMs = 0;   ///< In wall time.
        double defeatedAtMs = 0;  ///< The champion's frame time then; a very different view reopens the case.
        double wastedMs = 0;      ///< What the technique has lately cost the champion beyond all it can have saved.
    };

    /// What to go back to when the view fills up after occlusion was dropped.
    struct Refuge {
        const TechniqueRow* row = nullptr;
        uint64_t triangles = 0;  ///< In the frustum, in the last frame that was timed.
        double frameMs = 0;
    };

    void crown(const PipelineSpec& spec);
    double bestCaseMs(const Move& move, const FrameSample& sample, const DriverCosts& costs) const;
    double stakeMs(const Move& move, const FrameSample& sample) const;
    void dropWastefulStages(const FrameSample& sample);
    Move* mostPromising(const FrameSample& sample, const DriverCosts& costs);
    void considerChallenge(const FrameSample& sample, const DriverCosts& costs);
    void judgeChallenger(const FrameSample& sample, bool complete);
    void judgeRound(const FrameSample& sample, const DriverCosts& costs);
    void endTrial(Verdict verdict);
    void rest(Move& move, Verdict verdict) const;

    PipelineSpec champion_;
    PipelineSpec challenger_;
    std::vector<Move> moves_;
    uint32_t reign_ = 0;  ///< Counts the changes of the champion.
    Refuge refuge_;

    bool software_;
    double clockMs_ = 0;
    double creditMs_ = 0;  ///< What trials may still lose.
    double championMs_ = 0;

    Move* nominee_ = nullptr;  ///< The most promising one in the frame before.
    Move* move_ = nullptr;     ///< The one on trial.
    bool challengersTurn_ = false;
    int round_ = 0;
    std::optional<double> challengerMs_;  ///< Of this round, once it is known.
    double ratioProduct_ = 1;
};

}  // namespace sightline
