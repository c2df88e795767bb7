// Choosing levels of detail, after Luebke et al. 2003, "Level of Detail for 3D Graphics".
//
// Everything follows from one number for each object, its grain: the length in the world that one pixel spans there.
// Focus, hysteresis and the budget each adjust it. The way of selecting turns it into a reach, and the coarsest level
// whose threshold is within reach is drawn. A gradual switch takes place over the stretch just after a threshold, so
// it depends on where the camera is and not on the clock, and never shows less than the discrete one.
#include "culling/lod.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace sightline {
namespace {

/// Hysteresis is brought up to date for this many sites a frame, seen or not, so that no choice depends on what was
/// culled before. In a larger scene they take turns.
constexpr size_t kRefreshedSites = 32768;

/// With lod-select=range, each level starts this many times as far away as the one before.
constexpr float kRangeStep = 1.5f;

/// Single collapses are spread over a longer stretch than a blend, which draws two levels while it lasts.
constexpr float kCollapseStretch = 2;

/// With lod-switch=alpha, an object is gone at this many times lod-pixels across, and whole at twice that.
constexpr float kFadedPixels = 6;

/// With lod-focus, the error grows by this much towards the screen's edge, and by up to as much again with speed.
constexpr float kFocusGain = 3;
constexpr float kBlurPixels = 8;

constexpr float kLeastSeenShare = 1.0f / 256;
constexpr float kLeastLodPixels = 1.0f / 1024;

/// The budget's pressure comes in steps of an eighth of a doubling. At the last, everything is gone.
constexpr int kStepsPerDoubling = 8;
constexpr int kLastPressureStep = 64 * kStepsPerDoubling;

float pressureAt(int step) {
    return std::exp2(static_cast<float>(step) / kStepsPerDoubling);
}

LodChoice::Pick pickOf(const Level& level, uint32_t transition = 0) {
    return {changeOf(transition) == Change::Move ? level.movingNode : level.node, transition, level.number};
}

}  // namespace

LodSelector::LodSelector(const Hierarchy& hierarchy, Pending<LevelledScene> levels, const LodOptions& options)
    : pending_(std::move(levels)), options_(options) {
    const LevelledScene* ready = pending_.get();
    if (ready == nullptr || &ready->scene != &hierarchy.scene) return;
    levelled_ = ready;
    options_.pixels = std::max(options_.pixels, kLeastLodPixels);
    for (const Chain& chain : levelled_->chains) {
        for (const Level& level : levelled_->levelsOf(chain)) {
            thresholds_.push_back(thresholdOf(level, thresholds_.size() == chain.firstLevel));
        }
    }
    listSites();
}

float LodSelector::thresholdOf(const Level& level, bool finest) const {
    if (level.number == 0 || options_.select == LodSelect::Error) return level.error;
    if (options_.select != LodSelect::Range) return 1 / std::sqrt(static_cast<float>(level.triangles));
    return std::pow(kRangeStep, static_cast<float>(level.number - 1)) * (finest ? kHandOver : 1);
}

void LodSelector::listSites() {
    const Scene& scene = levelled_->scene;
    for (uint32_t index = 0; index < scene.instances.size(); ++index) {
        const mat4x3& transform = scene.instances[index].transform;
        const vec3 stretch(glm::length(transform[0]), glm::length(transform[1]), glm::length(transform[2]));
        const uint32_t root = levelled_->chainOfNode[levelled_->trees.roots[scene.instances[index].mesh]];
        siteOffsets_.push_back(static_cast<uint32_t>(sites_.size()) - root);
        for (uint32_t chain = root; chain <= root + levelled_->chains[root].descendants; ++chain) {
            const Aabb& box = levelled_->trees.nodes[levelled_->chains[chain].node].box;
            // Cauchy: the mean shadow of a convex body is a quarter of its surface.
            const float side = std::sqrt(Aabb{vec3(0), box.size() * stretch}.surfaceArea() / 4);
            sites_.push_back(
                {transformed(box, transform), index, chain, maxComponent(stretch), std::max(side, 1e-20f)});
        }
    }
}

bool LodSelector::begin(const View& view) {
    if (levelled_ == nullptr) return false;
    const mat4 clip(view.clipFromRelative);
    const mat4 rows = glm::transpose(clip);
    const Eye eye{view.eye,
                  clip,
                  {rows[3] + rows[0], rows[3] - rows[0], rows[3] + rows[1], rows[3] - rows[1], rows[3] - rows[2]},
                  view.size,
                  view.focal,
                  view.nearDistance,
                  view.orthographic};
    lastEye_ = std::exchange(begun_, true) ? eye_ : eye;
    eye_ = eye;

    for (size_t count = std::min(sites_.size(), kRefreshedSites); count > 0; --count) {
        sites_[nextRefreshed_].grain = heldGrainOf(sites_[nextRefreshed_]);
        if (++nextRefreshed_ == sites_.size()) nextRefreshed_ = 0;
    }
    if (options_.budget > 0) holdBudget();
    return true;
}

float LodSelector::unitsPerPixel(const Site& site) const {
    return (eye_.orthographic ? 1 : std::max(site.box.distanceTo(eye_.position), eye_.nearDistance)) / eye_.focal;
}

float LodSelector::grainOf(const Site& site) const {
    float grain = unitsPerPixel(site);
    if (options_.select == LodSelect::Samples) grain /= std::sqrt(site.seenShare);
    return options_.focus ? grain * focusFactor(site) : grain;
}

/// Hysteresis as play in a gear: the held grain follows the real one only when that pulls or pushes it. It is never
/// the greater, so the error stays within what was asked for.
float LodSelector::heldGrainOf(const Site& site) const {
    const float grain = grainOf(site);
    const float play = 1 + options_.hysteresis;
    return site.grain == 0 ? grain / std::sqrt(play) : std::clamp(site.grain, grain / play, grain);
}

/// Reddy 1997: the eye resolves less away from the centre, and less of what moves.
float LodSelector::focusFactor(const Site& site) const {
    const vec4 now = eye_.clipFromRelative * vec4(site.box.centre() - eye_.position, 1);
    const vec4 before = lastEye_.clipFromRelative * vec4(site.box.centre() - lastEye_.position, 1);
    const float radius = glm::length(site.box.size()) / 2;
    if (!eye_.orthographic && std::min(now.w, before.w) <= radius) return 1;
    const vec2 pixel = vec2(now) / now.w * eye_.size / 2.0f;
    const float offCentre =
        std::max(0.0f, glm::length(pixel) - radius * eye_.focal / now.w) / glm::length(eye_.size / 2.0f);
    const float moved = glm::distance(pixel, vec2(before) / before.w * eye_.size / 2.0f);
    return 1 + kFocusGain * std::min(offCentre, 1.0f) + std::min(moved / kBlurPixels, kFocusGain);
}

void LodSelector::noteSamples(uint32_t site, uint32_t samples) {
    const float side = sites_[site].side / unitsPerPixel(sites_[site]);
    sites_[site].seenShare = std::max(static_cast<float>(samples) / std::max(side * side, 1.0f), kLeastSeenShare);
}

bool LodSelector::inFrustum(const Site& site) const {
    const vec3 margin = (site.box.magnitude() + glm::abs(eye_.position)) * 0x1p-18f;
    const vec3 low = site.box.min - eye_.position - margin;
    const vec3 high = site.box.max - eye_.position + margin;
    return std::ranges::all_of(eye_.planes, [&](const vec4& plane) {
        const vec3 reach = glm::max(vec3(plane) * low, vec3(plane) * high);
        return reach.x + reach.y + reach.z + plane.w >= 0;
    });
}

/// Predictive, as in Funkhouser and Sequin 1993: the triangles in the frustum are counted before any is drawn, so the
/// budget holds in the very first frame. One pressure on all grains spreads the loss evenly over the screen.
void LodSelector::holdBudget() {
    candidates_.clear();
    for (uint32_t index = 0; index < sites_.size(); ++index) {
        const Site& site = sites_[index];
        const uint32_t descendants = levelled_->chains[site.chain].descendants;
        if (inFrustum(site)) {
            candidates_.push_back({index, index + descendants + 1, heldGrainOf(site)});
        } else {
            index += descendants;
        }
    }
    for (auto candidate = candidates_.begin(); candidate != candidates_.end(); ++candidate) {
        const auto end =
            candidate->end == candidate->site + 1
                ? candidate + 1
                : std::ranges::lower_bound(candidate, candidates_.end(), candidate->end, {}, &Candidate::site);
        candidate->end = static_cast<uint32_t>(end - candidates_.begin());
    }

    // The pressure has hysteresis too: it stays while it is enough, and not much more than enough.
    const auto fits = [&](int step) { return trianglesAt(pressureAt(step)) <= options_.budget; };
    const int play = 1 + static_cast<int>(std::ceil(kStepsPerDoubling * std::log2(1 + options_.hysteresis)));
    if (fits(pressureStep_) && (pressureStep_ == 0 || !fits(std::max(0, pressureStep_ - play)))) return;
    int tooLittle = -1;
    for (pressureStep_ = kLastPressureStep; pressureStep_ - tooLittle > 1;) {
        const int middle = (tooLittle + pressureStep_) / 2;
        (fits(middle) ? pressureStep_ : tooLittle) = middle;
    }
    pressure_ = pressureAt(pressureStep_);
}

uint64_t LodSelector::trianglesAt(float pressure) const {
    uint64_t triangles = 0;
    for (uint32_t index = 0; index < candidates_.size();) {
        const Candidate& candidate = candidates_[index];
        const LodChoice choice = chooseFor(sites_[candidate.site], candidate.grain, pressure);
        triangles += trianglesOf(choice);
        index = choice.descend ? index + 1 : candidate.end;
    }
    return triangles;
}

uint32_t LodSelector::trianglesOf(const LodChoice& choice) const {
    const auto count = [&](uint32_t node) { return node != kNone ? levelled_->trees.nodes[node].triangles : 0; };
    return count(choice.main.node) + count(choice.overlay.node);
}

LodChoice LodSelector::choose(uint32_t instance, uint32_t node) const {
    const Site& site = sites_[siteOffsets_[instance] + levelled_->chainOfNode[node]];
    // What the budget did not count must not be drawn, whatever the other filters let through.
    if (options_.budget > 0 && !inFrustum(site)) return {};
    return chooseFor(site, heldGrainOf(site), pressure_);
}

LodChoice LodSelector::chooseFor(const Site& site, float grain, float pressure) const {
    const Chain& chain = levelled_->chains[site.chain];
    if (chain.node == levelled_->trees.roots[levelled_->scene.instances[site.instance].mesh]) {
        // Only a whole object may go. One that was hidden a frame ago is no smaller for that.
        const float ownGrain = options_.select == LodSelect::Samples ? std::min(grain, unitsPerPixel(site)) : grain;
        const float across = glm::length(site.box.size()) / (ownGrain * pressure * options_.pixels);
        if (options_.switching == LodSwitch::Alpha) {
            const float opacity = across / kFadedPixels - 1;
            if (opacity <= 0) return {};
            return {.main = {chain.node, opacity < 1 ? transitionOf(Change::Fade, opacity) : 0}};
        }
        if (across <= 1) return {};
    }

    grain *= pressure;
    if (options_.select == LodSelect::Error) return chooseLevel(chain, grain * options_.pixels / site.scale);
    if (options_.select != LodSelect::Range)
        return chooseLevel(chain, grain * std::sqrt(options_.pixelsPerTriangle) / site.side);
    // An orthographic camera has no distance; the height of what it shows takes that place.
    const float distance = grain * (eye_.orthographic ? eye_.size.y : eye_.focal);
    return chooseLevel(chain, distance * static_cast<float>(levelled_->scene.metresPerUnit) / options_.rangeMetres);
}

LodChoice LodSelector::chooseLevel(const Chain& chain, float reach) const {
    const std::span<const float> thresholds = std::span(thresholds_).subspan(chain.firstLevel, chain.levelCount);
    size_t count = 0;
    while (count < thresholds.size() && thresholds[count] <= reach) ++count;
    if (count == 0) return {.descend = true};
    const Level& level = levelled_->levels[chain.firstLevel + count - 1];
    if (count == 1 || options_.switching == LodSwitch::Discrete) return {.main = pickOf(level)};

    const float start = thresholds[count - 1];
    const float stretch = options_.switching == LodSwitch::Continuous ? kCollapseStretch : kHandOver;
    const float end = count < thresholds.size() ? std::min(start * stretch, thresholds[count]) : start * kHandOver;
    if (reach >= end) return {.main = pickOf(level)};
    const float share = (reach - start) / (end - start);
    const Level& finer = levelled_->levels[chain.firstLevel + count - 2];
    if (options_.switching != LodSwitch::Blend) return {.main = pickOf(finer, transitionOf(Change::Move, share))};

    // Giegl and Wimmer 2007: one of the two is always opaque, so nothing behind ever shows through.
    if (share < 0.5f)
        return {.main = pickOf(finer), .overlay = pickOf(level, transitionOf(Change::Overlay, 2 * share))};
    return {.main = pickOf(level), .overlay = pickOf(finer, transitionOf(Change::Overlay, 2 - 2 * share))};
}

void LodSelector::dropCollapsed(Draw& draw) const {
    if (options_.switching != LodSwitch::Continuous) return;
    const Scene& scene = levelled_->scene;
    const Cluster& cluster = scene.clusters[draw.cluster];
    // A hair behind the shader, whose rounding may differ: a triangle that is left in without area does no harm.
    const float share = amountOf(draw.transition) - 1e-6f;
    const auto pointOf = [&](uint32_t vertex) {
        const Morph& morph = levelled_->morphs[vertex];
        return morph.start <= share ? morph.position : scene.positions[vertex];
    };
    for (uint32_t place = 0; place < cluster.triangleCount; ++place) {
        const uint32_t* index = &scene.indices[size_t{3} * (cluster.firstTriangle + place)];
        const std::array<vec3, 3> points = {pointOf(index[0]), pointOf(index[1]), pointOf(index[2])};
        if (points[0] == points[1] || points[1] == points[2] || points[2] == points[0]) draw.triangles.clear(place);
    }
}

std::string LodSelector::status() const {
    if (levelled_ == nullptr) return pending_.status();
    if (pressure_ > 1) return fmt::format("The budget calls for {:.3g} times the error", pressure_);
    return fmt::format("{} simpler levels to choose from",
                       levelled_->levels.size() - std::ranges::count(levelled_->levels, 0, &Level::number));
}

std::vector<Figure> LodSelector::figures() const {
    double changing = 0;
    for (size_t index = 0; index < sites_.size(); ++index) {
        const Site& site = sites_[index];
        const LodChoice choice = inFrustum(site) ? chooseFor(site, heldGrainOf(site), pressure_) : LodChoice();
        if (choice.main.transition != 0 || choice.overlay.node != kNone) ++changing;
        if (!choice.descend) index += levelled_->chains[site.chain].descendants;
    }
    return {{"objects_changing_level", changing}, {"budget_pressure", pressure_}};
}

}  // namespace sightline
