#include "pipeline/auto_chooser.h"

#include <algorithm>
#include <cmath>

namespace sightline {
namespace {

/// Trials may lose this share of the time.
constexpr double kTrialShare = 0.02;

/// A challenger must be this much faster: less is noise, and not worth a change.
constexpr double kWinningRatio = 0.95;
constexpr double kHopelessRatio = 1.25;
constexpr double kDecisiveRatio = 0.5;

/// A move that cannot gain much even at best waits until there is credit to lose this much of a frame.
constexpr double kPromisingRatio = 0.7;
constexpr double kLongShotFrames = 1;

/// A trial is this many challenger frames, each between two of the champion's. The first warms it up and is not judged.
constexpr int kTrialRounds = 4;

/// A defeated move rests this long, and twice as long after each further defeat.
constexpr double kFirstRestMs = 1000;
constexpr double kLongestRestMs = 30000;

/// A stage whose counts show that it does not pay is dropped with no trial once it has wasted this many frames' time.
constexpr double kMostWastedFrames = 2;

constexpr double kShaderCompileMs = 30;
constexpr double kCellsMs = 100;

struct Candidate {
    std::string_view name;
    bool initiallyOn;
    double roundTrips;
    double firstUseMs;
};

/// `raster` is the start because its worst case is the mildest on any driver: it never waits, and draws the least.
constexpr std::array kCandidates = {
    Candidate{"raster", true, 0, 0},
    Candidate{"hiz", false, 3, kShaderCompileMs},
    Candidate{"chc", false, 4, kShaderCompileMs},
    Candidate{"queries", false, 10, kShaderCompileMs},
    Candidate{"backface-clusters", true, 0, 0},
    Candidate{"detail", false, 0, 0},
    Candidate{"portals", false, 0, kCellsMs},
    Candidate{"prepass", false, 1, kShaderCompileMs},
};

/// These count what they cull within the frame, and gain in no other way.
bool judgedByCounts(const TechniqueRow& row) {
    return row.stage < Stage::Lod || row.name == "raster";
}

/// A generous guess at what a stage saved: each triangle would have cost a drawn one's share of the whole frame.
double mostSavedMs(Stage stage, const FrameSample& sample) {
    const auto drawn = static_cast<double>(std::max<uint64_t>(sample.counts.trianglesDrawn, 1));
    return sample.frameMs * static_cast<double>(sample.counts.trianglesCulled[stage]) / drawn;
}

}  // namespace

AutoChooser::AutoChooser(const PipelineSpec& pinned, bool withPortals) : champion_(pinned) {
    champion_.automatic = false;
    champion_.add(*table().findTechnique("frustum"));
    for (const Candidate& candidate : kCandidates) {
        const TechniqueRow* row = table().findTechnique(candidate.name);
        if (row == nullptr || pinned.inStage(row->stage) != nullptr || (row->stage == Stage::Cells && !withPortals))
            continue;
        // A threshold that the user gave is meant to be used, not to come and go with the timing.
        if (candidate.initiallyOn || pinned.isLossy(*row)) champion_.add(*row);
        if (pinned.isLossy(*row)) {
            std::erase_if(moves_, [&](const Move& move) { return move.row->stage == row->stage; });
            continue;
        }
        const TechniqueRow* rival = champion_.inStage(row->stage);
        if (rival == nullptr || !pinned.isLossy(*rival))
            moves_.push_back({row, candidate.roundTrips, candidate.firstUseMs, kFirstRestMs});
    }
}

std::vector<const TechniqueRow*> AutoChooser::repertoire() const {
    std::vector<const TechniqueRow*> rows = champion_.techniques;
    for (const Move& move : moves_) rows.push_back(move.row);
    return rows;
}

void AutoChooser::record(const FrameSample& sample, const DriverCosts& costs) {
    clockMs_ += sample.frameMs;
    if (move_ != nullptr) return judge(sample);
    // The first frames compile shaders: they say nothing, and earn no more credit than the frames after them.
    const bool usual = championMs_ > 0 && sample.frameMs < 2 * championMs_ && championMs_ < 2 * sample.frameMs;
    championMs_ = sample.frameMs;
    if (!usual) return;
    creditMs_ = std::min(creditMs_ + kTrialShare * sample.frameMs, 2 * kCellsMs);
    dropWastefulStages(sample);
    considerChallenge(sample, costs);
}

void AutoChooser::dropWastefulStages(const FrameSample& sample) {
    for (Move& move : moves_) {
        const Stage stage = move.row->stage;
        if (!judgedByCounts(*move.row) || !champion_.has(*move.row)) continue;
        const double wastedMs = sample.counts.cpuMs[stage] - mostSavedMs(stage, sample);
        // Without occlusion a turn of the head can be a hitch, so a small cost is worth paying.
        const bool insurance = stage == Stage::Occlusion && wastedMs < (1 - kWinningRatio) * sample.frameMs;
        move.wastedMs = insurance ? 0 : std::max(0.0, move.wastedMs + wastedMs);
        if (move.wastedMs <= kMostWastedFrames * sample.frameMs) continue;
        champion_.remove(*move.row);
        rest(move, true);
    }
}

/// An optimistic guess at the frame time after a move. It keeps hopeless moves, which would be hitches, from a trial.
double AutoChooser::bestCaseMs(const Move& move, const FrameSample& sample, const DriverCosts& costs) const {
    const Counts& counts = sample.counts;
    const Stage stage = move.row->stage;
    const auto drawn = static_cast<double>(counts.trianglesDrawn);
    const TechniqueRow* occlusion = champion_.inStage(Stage::Occlusion);
    const bool rasterising = occlusion != nullptr && occlusion->name == "raster";

    if (champion_.has(*move.row)) {
        // Of what a stage culled, later ones might catch all; with none after it, about half is drawn again.
        const bool last = stage == Stage::Occlusion || occlusion == nullptr;
        const double added = last ? 0.5 * static_cast<double>(counts.trianglesCulled[stage]) * costs.triangleMs : 0;
        const double saved = stage == Stage::Prepass ? 0.5 * sample.frameMs : counts.cpuMs[stage];
        return sample.frameMs - saved + added;
    }
    const double waiting = move.roundTrips * costs.roundTripMs;
    if (stage == Stage::Prepass) return (rasterising ? 1 : 0.5) * sample.frameMs + drawn * costs.triangleMs + waiting;
    if (stage != Stage::Occlusion) return sample.frameMs - 0.3 * (rasterising ? sample.cullMs : sample.frameMs);
    if (!rasterising) return 2 * costs.roundTripMs + waiting;
    // The others draw whole clusters, and more of them.
    const double wholeClusters = static_cast<double>(counts.clustersDrawn) * kMaxClusterTriangles;
    return sample.frameMs - counts.cpuMs[stage] + (wholeClusters - drawn) * costs.triangleMs + waiting;
}

/// The credit that a long shot needs. Going without a stage can lose no more than that stage gains.
double AutoChooser::stakeMs(const Move& move, const FrameSample& sample) const {
    const double mostMs = kLongShotFrames * sample.frameMs;
    if (!judgedByCounts(*move.row) || !champion_.has(*move.row)) return mostMs;
    const Stage stage = move.row->stage;
    return std::min(mostMs, mostSavedMs(stage, sample) - sample.counts.cpuMs[stage]);
}

void AutoChooser::considerChallenge(const FrameSample& sample, const DriverCosts& costs) {
    double bestMs = kWinningRatio * sample.frameMs;
    for (Move& move : moves_) {
        const bool viewChanged = sample.frameMs > 2 * move.defeatedAtMs || 2 * sample.frameMs < move.defeatedAtMs;
        if ((clockMs_ < move.notBeforeMs && !viewChanged) || creditMs_ < move.firstUseMs) continue;
        const double ms = bestCaseMs(move, sample, costs);
        const bool longShot = ms > kPromisingRatio * sample.frameMs;
        if (ms >= bestMs || (longShot && creditMs_ < stakeMs(move, sample))) continue;
        bestMs = ms;
        move_ = &move;
    }
    if (move_ == nullptr) return;

    challenger_ = champion_;
    if (champion_.has(*move_->row)) {
        challenger_.remove(*move_->row);
    } else {
        challenger_.add(*move_->row);
    }
    move_->firstUseMs = 0;
    trialFrame_ = 0;
    ratioProduct_ = 1;
}

void AutoChooser::judge(const FrameSample& sample) {
    const int round = trialFrame_ / 2;
    if (trialFrame_++ % 2 == 0) {
        challengerMs_ = sample.frameMs;
        creditMs_ -= std::max(0.0, challengerMs_ - championMs_);
        const bool needsWarmUp = round == 0 && move_->roundTrips > 0;
        const bool tooSlow = !needsWarmUp && challengerMs_ > kHopelessRatio * championMs_;
        // A new stage that culls too little to win could do so only by noise.
        const bool futile = judgedByCounts(*move_->row) && challenger_.has(*move_->row) &&
                            mostSavedMs(move_->row->stage, sample) < (1 - kWinningRatio) * sample.frameMs;
        if (!sample.complete || tooSlow || futile) endTrial(false);
        return;
    }

    // Against the champion's frames on both sides, so that a view which is getting cheaper favours nobody.
    const double ratio = 2 * challengerMs_ / (championMs_ + sample.frameMs);
    const bool decisive = challengerMs_ < kDecisiveRatio * std::min(championMs_, sample.frameMs);
    championMs_ = sample.frameMs;
    if (decisive) return endTrial(true);
    if (round == 0) return;
    ratioProduct_ *= ratio;
    if (ratio > 1) {
        endTrial(false);
    } else if (round + 1 == kTrialRounds) {
        endTrial(ratioProduct_ < std::pow(kWinningRatio, round));
    }
}

void AutoChooser::endTrial(bool won) {
    if (won) {
        champion_ = challenger_;
        championMs_ = challengerMs_;
    }
    rest(*move_, won);
    move_ = nullptr;
}

/// Once a move is made the same move would undo it, so it rests either way.
void AutoChooser::rest(Move& move, bool made) const {
    move.restMs = made ? kFirstRestMs : std::min(2 * move.restMs, kLongestRestMs);
    move.notBeforeMs = clockMs_ + move.restMs;
    move.defeatedAtMs = championMs_;
    if (made) move.wastedMs = 0;
}

}  // namespace sightline
