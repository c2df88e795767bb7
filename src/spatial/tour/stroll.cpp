#include "spatial/tour/stroll.h"

#include <algorithm>
#include <numeric>

namespace sightline {
namespace {

// Lengths are in metres.
constexpr double kFarthestLook = 150;
constexpr double kShortestStride = 0.3;
constexpr double kLongestStride = 5;
constexpr double kElbowRoom = 0.28;

/// Two risers of a stair. A long stride may also climb a street as steep as kSteepestStreet.
constexpr double kHighestStep = 0.42;
constexpr double kSteepestStreet = 0.2;

/// Ground within this many strides of the trail counts as covered, the more so the nearer.
constexpr double kTrailWidth = 4;

/// A direction is judged by this many places along it, two strides apart.
constexpr int kPlacesAhead = 10;

constexpr int kDirections = Outlook::kDirections;
constexpr Terrain::Doors kShut = Terrain::Doors::Shut;

dvec3 directionOf(const Terrain& terrain, int index) {
    return terrain.level(2 * kPi * index / kDirections);
}

class Stroller {
public:
    Stroller(const Terrain& terrain, const Aabb& area, const dvec3& eye) : terrain_(terrain), area_(area), eye_(eye) {}

    Stroll walk(size_t places) {
        stroll_.eyes.push_back(eye_);
        while (stroll_.eyes.size() < places) {
            const Outlook outlook(terrain_, eye_);
            if (outlook.insideSolid) return {};
            stride_ = stride_ > 0 ? glm::mix(stride_, outlook.stride, 0.2) : outlook.stride;
            const std::optional<dvec3> next = chooseStep(outlook);
            if (!next) break;

            // The last few places are always near, and say nothing about whether this is new ground.
            const double length = glm::distance(eye_, *next);
            stroll_.worth += length * outlook.interest * novelty(*next, static_cast<size_t>(kTrailWidth));
            stroll_.length += length;
            heading_ = normalizeOrZero(terrain_.atHeight(*next - eye_, 0));
            eye_ = *next;
            stroll_.eyes.push_back(eye_);
        }
        return stroll_;
    }

private:
    /// The best direction that can be walked, bent away from near walls.
    std::optional<dvec3> chooseStep(const Outlook& outlook) const {
        std::array<double, kDirections> appeal{};
        dvec3 push(0);
        for (int i = 0; i < kDirections; ++i) {
            appeal[i] = appealOf(outlook, i);
            push -= directionOf(terrain_, i) * std::max(0.0, 1 - outlook.free[i] / (3 * stride_));
        }
        push *= 4.0 / kDirections;

        std::array<int, kDirections> order{};
        std::iota(order.begin(), order.end(), 0);
        std::ranges::sort(order, std::greater(), [&](int i) { return std::pair(appeal[i], i); });
        for (const double length : {stride_, kShortestStride * terrain_.metre()}) {
            for (const int i : order) {
                const dvec3 direction = normalizeOrZero(directionOf(terrain_, i) + push);
                if (const std::optional<dvec3> next = stepTo(eye_ + direction * length)) return next;
            }
        }
        return std::nullopt;
    }

    double appealOf(const Outlook& outlook, int index) const {
        const dvec3 direction = directionOf(terrain_, index);

        // A view through a slit is no way to walk, so the directions beside it must have some room too.
        const double beside =
            std::max(outlook.free[(index + 1) % kDirections], outlook.free[(index + kDirections - 1) % kDirections]);
        double free = std::min(outlook.free[index], 3 * beside);

        // Nor is a view over a table or through a window.
        const dvec3 waist = eye_ - terrain_.up() * (0.6 * terrain_.eyeHeight());
        if (const std::optional<Terrain::SurfaceHit> low = terrain_.cast(waist, direction, 4 * stride_, kShut))
            free = std::min(free, low->distance);

        double ground = 0.01 * std::min(free / stride_, 2.0 * kPlacesAhead);
        for (int place = 1; place <= kPlacesAhead && 2 * place * stride_ < free; ++place) {
            const dvec3 point = eye_ + direction * (2 * place * stride_);
            if (overArea(point)) ground += novelty(point, 0) / std::sqrt(place);
        }
        const double straightness = 0.5 + 0.5 * glm::dot(direction, heading_);
        return ground * (0.05 + straightness * straightness) * (outlook.closed[index] ? 1 : 0.7);
    }

    /// From 0 on the trail, less its `recent` last places, to 1 well away from it.
    double novelty(const dvec3& point, size_t recent) const {
        double nearest = kTrailWidth * stride_;
        for (size_t i = 0; i + recent < stroll_.eyes.size(); ++i)
            nearest = std::min(nearest, glm::distance(point, stroll_.eyes[i]));
        return nearest / (kTrailWidth * stride_);
    }

    /// The eye after a step to below or above `target`, if a person could take it.
    std::optional<dvec3> stepTo(const dvec3& target) const {
        if (target == eye_ || !overArea(target)) return std::nullopt;
        const dvec3 next = terrain_.atHeight(target, terrain_.floorBelow(target) + terrain_.eyeHeight());
        const double highest = std::max(kHighestStep * terrain_.metre(), kSteepestStreet * glm::distance(eye_, target));
        if (std::abs(terrain_.heightOf(next - eye_)) > highest) return std::nullopt;

        // With no floor and something overhead, this is under a house or inside its bare shell.
        const double endless = std::numeric_limits<double>::infinity();
        if (!terrain_.hasDoorsAtBase() && !terrain_.cast(next, -terrain_.up(), endless, kShut) &&
            terrain_.cast(next, terrain_.up(), endless, kShut)) {
            return std::nullopt;
        }

        const dvec3 toKnee = terrain_.up() * (-0.7 * terrain_.eyeHeight());
        const bool clear = inPlainSight(terrain_, eye_, next) && inPlainSight(terrain_, eye_ + toKnee, next + toKnee) &&
                           hasElbowRoom(terrain_, next) && hasFoothold(terrain_, next);
        return clear ? std::optional(next) : std::nullopt;
    }

    bool overArea(const dvec3& point) const {
        return area_.contains(vec3(terrain_.atHeight(point, terrain_.heightOf(area_.centre()))));
    }

    const Terrain& terrain_;
    const Aabb& area_;
    dvec3 eye_;
    dvec3 heading_{0};
    double stride_ = 0;
    Stroll stroll_;
};

}  // namespace

Outlook::Outlook(const Terrain& terrain, const dvec3& eye) {
    const double reach = kFarthestLook * terrain.metre();
    int backs = 0;
    int hidden = 0;
    for (int i = 0; i < kDirections; ++i) {
        const std::optional<Terrain::SurfaceHit> touch = terrain.cast(eye, directionOf(terrain, i), reach, kShut);
        free[i] = touch ? touch->distance : reach;
        closed[i] = touch.has_value();
        backs += touch && touch->behind ? 1 : 0;
        hidden += touch && touch->hidden ? 1 : 0;
    }
    // The back of a sign or two proves nothing. A solid that is not quite closed is two-sided, but shows only backs.
    insideSolid = hidden > kDirections / 2 || backs >= kDirections - 1;

    // Beside a lone building, up to half of the directions meet it.
    interest = glm::smoothstep(0.45, 0.9, static_cast<double>(std::ranges::count(closed, true)) / kDirections);

    std::array<double, kDirections> sorted = free;
    std::ranges::sort(sorted);
    stride =
        std::clamp(sorted[kDirections / 2] / 6, kShortestStride * terrain.metre(), kLongestStride * terrain.metre());
}

bool hasElbowRoom(const Terrain& terrain, const dvec3& eye) {
    const double room = kElbowRoom * terrain.metre();
    for (int i = 0; i < kDirections; i += 3) {
        if (terrain.cast(eye, directionOf(terrain, i), room, kShut)) return false;
    }
    return !terrain.cast(eye, terrain.up(), room, kShut);
}

bool hasFoothold(const Terrain& terrain, const dvec3& eye) {
    const double lowest = terrain.heightOf(eye) - terrain.eyeHeight() - kHighestStep * terrain.metre();
    int drops = 0;
    for (int i = 0; i < kDirections; i += 3)
        drops += terrain.floorBelow(eye + directionOf(terrain, i) * (kElbowRoom * terrain.metre())) < lowest ? 1 : 0;
    return drops <= 1;
}

bool inPlainSight(const Terrain& terrain, const dvec3& from, const dvec3& to) {
    const double length = glm::distance(from, to);
    return length == 0 || !terrain.cast(from, (to - from) / length, length + kElbowRoom * terrain.metre() / 2, kShut);
}

Stroll strollFrom(const Terrain& terrain, const Aabb& area, const dvec3& eye, size_t places) {
    return Stroller(terrain, area, eye).walk(places);
}

}  // namespace sightline
