#include "pipeline/auto_chooser.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sightline {
namespace {

/// Trials may lose this share of the time.
constexpr double kTrialShare = 0.02;

/// With a GPU, the first choice is seldom the best, so there is this much to lose from the start.
constexpr double kMostCreditMs = 200;

/// A challenger must be this much faster: less is noise, and not worth a change.
constexpr double kWinningRatio = 0.95;
constexpr double kHopelessRatio = 1.25;
constexpr double kDecisiveRatio = 0.5;

/// A frame further than this from the one before was interrupted, or is the first of another view.
constexpr double kUsualRatio = 1.6;

/// A move that cannot gain much even at best waits until there is credit to lose this much of a frame.
constexpr double kPromisingRatio = 0.7;
constexpr double kLongShotFrames = 1;

/// A trial is this many challenger frames, each between two of the champion's. The first warms it up and is not judged.
constexpr int kTrialRounds = 4;

/// A defeated move rests twice as long after each defeat. The closer it came, the sooner it is heard again, as noise
/// may have decided.
constexpr double kFirstRestMs = 1000;
constexpr double kFirstCloseRestMs = 100;
constexpr double kLongestRestMs = 30000;

/// A stage whose counts show that it does not pay is dropped with no trial once it has wasted this many frames' time.
constexpr double kMostWastedFrames = 2;

/// `hiz` walks, projects and uploads each cluster in the frustum. No processor does that faster.
constexpr double kLeastHizClusterMs = 40e-6;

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
    Candidate{"gpu", false, 2, 3 * kShaderCompileMs},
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

void put(PipelineSpec& spec, const TechniqueRow& row) {
    spec.add(row);
    if (row.replacesTraversal) std::erase_if(spec.techniques, needsTraversal);
}

bool isWithin(const AutoChooser::Means& means, const PipelineSpec& pinned, const TechniqueRow& row) {
    if (!row.replacesTraversal) return row.stage != Stage::Cells || means.portals;
    // A software driver runs compute shaders on the same cores as our own loops, and more slowly.
    return means.compute && !means.software && std::ranges::none_of(pinned.techniques, needsTraversal);
}

}  // namespace

AutoChooser::AutoChooser(const PipelineSpec& pinned, const Means& means)
    : champion_(pinned), software_(means.software), creditMs_(means.software ? 0 : kMostCreditMs) {
    champion_.automatic = false;
    champion_.add(*table().findTechnique("frustum"));
    for (const Candidate& candidate : kCandidates) {
        const TechniqueRow* row = table().findTechnique(candidate.name);
        if (row == nullptr || pinned.inStage(row->stage) != nullptr || !isWithin(means, pinned, *row)) continue;
        // A threshold that the user gave is meant to be used, not to come and go with the timing.
        if (candidate.initiallyOn || pinned.isLossy(*row)) champion_.add(*row);
        if (pinned.isLossy(*row)) {
            std::erase_if(moves_, [&](const Move& move) { return move.row->stage == row->stage; });
            continue;
        }
        const TechniqueRow* rival = champion_.inStage(row->stage);
        if (rival == nullptr || !pinned.isLossy(*rival))
            moves_.push_back({row, candidate.roundTrips, candidate.firstUseMs});
    }
}

std::vector<const TechniqueRow*> AutoChooser::repertoire() const {
    std::vector<const TechniqueRow*> rows = champion_.techniques;
    for (const Move& move : moves_) rows.push_back(move.row);
    return rows;
}

AutoChooser::Ticket AutoChooser::submitted(const Counts& counts, bool complete, const DriverCosts& costs) {
    const Ticket ticket{reign_, std::exchange(challengersTurn_, false), complete};
    // The frame's time would come too late to spare the next ones, but its count is here now.
    const double addedMs =
        (static_cast<double>(counts.trianglesDrawn) - static_cast<double>(refuge_.triangles)) * costs.triangleMs;
    if (refuge_.row != nullptr && addedMs > refuge_.frameMs) {
        PipelineSpec spec = champion_;
        put(spec, *refuge_.row);
        move_ = nullptr;
        crown(spec);
    }
    return ticket;
}

void AutoChooser::crown(const PipelineSpec& spec) {
    const TechniqueRow* dropped = champion_.inStage(Stage::Occlusion);
    if (spec.inStage(Stage::Occlusion) != nullptr) {
        refuge_.row = nullptr;
    } else if (dropped != nullptr) {
        // The time of the others grows with the crowd.
        refuge_.row = dropped->replacesTraversal ? dropped : table().findTechnique("raster");
    }
    champion_ = spec;
    ++reign_;
}

void AutoChooser::record(const Ticket& ticket, const FrameSample& sample, const DriverCosts& costs) {
    clockMs_ += sample.wallMs;
    if (ticket.reign != reign_) return;
    // While dropping occlusion is on trial, only the challenger's frames say what is being agreed to.
    if (move_ == nullptr || (ticket.challenger && challenger_.inStage(Stage::Occlusion) == nullptr)) {
        refuge_.triangles = sample.counts.trianglesDrawn + sample.counts.trianglesCulled[Stage::Occlusion];
        refuge_.frameMs = sample.frameMs;
    }
    if (move_ != nullptr)
        return ticket.challenger ? judgeChallenger(sample, ticket.complete) : judgeRound(sample, costs);
    // The first frames compile shaders: they say nothing, and earn no more credit than the frames after them.
    const bool usual = sample.frameMs < kUsualRatio * championMs_ && championMs_ < kUsualRatio * sample.frameMs;
    championMs_ = sample.frameMs;
    if (!usual) return;
    creditMs_ = std::min(creditMs_ + kTrialShare * sample.wallMs, kMostCreditMs);
    dropWastefulStages(sample);
    if (ticket.reign == reign_) considerChallenge(sample, costs);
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
        PipelineSpec spec = champion_;
        spec.remove(*move.row);
        crown(spec);
        rest(move, Verdict::Won);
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
    const auto inFrustum = static_cast<double>(counts.clustersDrawn + counts.clustersCulled[stage]);
    const double leastCpuMs = move.row->name == "hiz" ? inFrustum * kLeastHizClusterMs : 0;
    if (!rasterising) return std::max(leastCpuMs, 2 * costs.roundTripMs + waiting);
    // The others draw whole clusters, and more of them.
    const double wholeClusters = static_cast<double>(counts.clustersDrawn) * kMaxClusterTriangles;
    // Where it reads depth back from a software driver, its time is that of drawing cut-outs, which all must do.
    const double savedMs = software_ && counts.waits > 0 ? 0 : counts.cpuMs[stage];
    return std::max(leastCpuMs, sample.frameMs - savedMs + (wholeClusters - drawn) * costs.triangleMs + waiting);
}

/// The credit that a long shot needs. Going without a stage can lose no more than that stage gains.
double AutoChooser::stakeMs(const Move& move, const FrameSample& sample) const {
    const double mostMs = kLongShotFrames * sample.frameMs;
    if (!judgedByCounts(*move.row) || !champion_.has(*move.row)) return mostMs;
    const Stage stage = move.row->stage;
    return std::min(mostMs, mostSavedMs(stage, sample) - sample.counts.cpuMs[stage]);
}

AutoChooser::Move* AutoChooser::mostPromising(const FrameSample& sample, const DriverCosts& costs) {
    Move* best = nullptr;
    double bestMs = kWinningRatio * sample.frameMs;
    const bool onlyOcclusion = std::ranges::any_of(champion_.techniques, &TechniqueRow::replacesTraversal);
    for (Move& move : moves_) {
        if (onlyOcclusion && move.row->stage != Stage::Occlusion) continue;
        const bool viewChanged = sample.frameMs > 2 * move.defeatedAtMs || 2 * sample.frameMs < move.defeatedAtMs;
        if ((clockMs_ < move.notBeforeMs && !viewChanged) || creditMs_ < move.firstUseMs) continue;
        const double ms = bestCaseMs(move, sample, costs);
        const bool longShot = ms > kPromisingRatio * sample.frameMs;
        if (ms >= bestMs || (longShot && creditMs_ < stakeMs(move, sample))) continue;
        bestMs = ms;
        best = &move;
    }
    return best;
}

/// A stage that was interrupted once seems dear, so a move must be the most promising twice in a row.
void AutoChooser::considerChallenge(const FrameSample& sample, const DriverCosts& costs) {
    Move* const best = mostPromising(sample, costs);
    if (std::exchange(nominee_, best) != best || best == nullptr) return;

    move_ = std::exchange(nominee_, nullptr);
    challenger_ = champion_;
    if (champion_.has(*move_->row)) {
        challenger_.remove(*move_->row);
    } else {
        put(challenger_, *move_->row);
    }
    move_->firstUseMs = 0;
    challengersTurn_ = true;
    challengerMs_.reset();
    round_ = 0;
    ratioProduct_ = 1;
}

void AutoChooser::judgeChallenger(const FrameSample& sample, bool complete) {
    challengerMs_ = sample.frameMs;
    creditMs_ -= std::max(0.0, sample.frameMs - championMs_);
    const bool needsWarmUp = round_ == 0 && move_->roundTrips > 0;
    const bool tooSlow = !needsWarmUp && sample.frameMs > kHopelessRatio * championMs_;
    // A new stage that culls too little to win could do so only by noise.
    const bool futile = judgedByCounts(*move_->row) && challenger_.has(*move_->row) &&
                        mostSavedMs(move_->row->stage, sample) < (1 - kWinningRatio) * sample.frameMs;
    if (!complete || futile) return endTrial(Verdict::Futile);
    if (tooSlow) endTrial(Verdict::Slower);
}

/// Against the champion's frames on both sides, so that a view which is getting cheaper favours nobody.
void AutoChooser::judgeRound(const FrameSample& sample, const DriverCosts& costs) {
    const double before = std::exchange(championMs_, sample.frameMs);
    if (!challengerMs_) return;
    const double challengerMs = *std::exchange(challengerMs_, std::nullopt);
    const int round = round_++;
    if (round > 0) ratioProduct_ *= 2 * challengerMs / (before + sample.frameMs);
    const bool over = round + 1 == kTrialRounds;
    // The view may have changed since the trial began, so that its next frame would be a hitch.
    const bool hopeless = bestCaseMs(*move_, sample, costs) >= kWinningRatio * sample.frameMs;
    if (challengerMs < kDecisiveRatio * std::min(before, sample.frameMs) ||
        (over && ratioProduct_ < std::pow(kWinningRatio, round))) {
        championMs_ = challengerMs;
        endTrial(Verdict::Won);
    } else if (over || hopeless || ratioProduct_ > 1) {
        endTrial(Verdict::Slower);
    } else {
        challengersTurn_ = true;
    }
}

void AutoChooser::endTrial(Verdict verdict) {
    if (verdict == Verdict::Won) crown(challenger_);
    rest(*std::exchange(move_, nullptr), verdict);
}

/// Once a move is made the same move would undo it, so it rests either way.
void AutoChooser::rest(Move& move, Verdict verdict) const {
    const double behind = std::max(1.0, challengerMs_.value_or(0) / championMs_);
    // On a software driver the first choice is seldom bettered, and every trial takes from the frame rate.
    const double closeRestMs = software_ ? 2 * kFirstRestMs : kFirstCloseRestMs;
    const double leastMs = verdict == Verdict::Slower ? closeRestMs * std::pow(behind, 3) : kFirstRestMs;
    move.restMs = verdict == Verdict::Won ? kFirstRestMs : std::min(std::max(2 * move.restMs, leastMs), kLongestRestMs);
    move.notBeforeMs = clockMs_ + move.restMs;
    move.defeatedAtMs = championMs_;
    if (verdict == Verdict::Won) move.wastedMs = 0;
}

}  // namespace sightline
