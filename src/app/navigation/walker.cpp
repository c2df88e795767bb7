#include "app/navigation/walker.h"

#include <algorithm>
#include <array>

namespace sightline {
namespace {

// Lengths are in metres.

/// Slim enough for a bathroom door, yet wide enough to keep the near plane out of the walls.
constexpr double kRadius = 0.22;

/// Two risers of a steep stair, which is as many as fit under the body's radius.
constexpr double kHighestStep = 0.44;

/// Where the body feels for walls: knee, table top, railing, chest and eye.
constexpr std::array kFeelerHeights = {kHighestStep + 0.02, 0.73, 1.0, 1.3, 1.65};
constexpr int kFeelersAround = 12;

/// The feet span this far each way, and so do not drop through the gap between two boards.
constexpr double kFootReach = 0.08;

/// Under half the radius, so that no stride carries the body's axis through a wall.
constexpr double kLongestStride = 0.1;
constexpr double kLongestTick = 0.02;
constexpr double kMostTicks = 100;

constexpr double kGravity = 9.81;
constexpr double kJumpSpeed = 4.2;
constexpr double kHeadroom = 0.18;
constexpr double kEyeSettlingSeconds = 0.09;

/// A ground floor may be this far above the lowest point of its building's foundations.
constexpr double kDeepestFoundation = 2;

}  // namespace

void Walker::place(const dvec3& eye) {
    feet_ = eye - terrain_.up() * terrain_.eyeHeight();
    climb_ = 0;
    eyeLag_ = 0;
    lastFloor_.reset();
    grounded_ = false;
}

void Walker::advance(const dvec3& velocity, bool jump, bool throughWalls, double seconds) {
    if (seconds <= 0 || (atRest() && !jump && velocity == dvec3(0))) return;
    if (jump && grounded_) {
        climb_ = kJumpSpeed * terrain_.metre();
        grounded_ = false;
    }

    // A slow frame is cut into ticks, so that it ends where many quick ones would.
    const double strides = glm::length(velocity) * seconds / (kLongestStride * terrain_.metre());
    const double ticks = std::min(std::ceil(std::max(strides, seconds / kLongestTick)), kMostTicks);
    const dvec3 step = velocity * seconds / std::max(ticks, strides);
    for (int tick = 0; tick < static_cast<int>(ticks); ++tick) {
        if (throughWalls) {
            feet_ += step;
        } else if (step != dvec3(0)) {
            stride(step);
            keepOffWalls();
        }
        followFloor(seconds / ticks);
    }
}

/// In a sharp corner the walls cannot both push the body clear, so a stride that would reach one is not taken.
void Walker::stride(const dvec3& step) {
    const double length = glm::length(step);
    const double reach = length + kFootReach * terrain_.metre();
    const bool blocked = std::ranges::any_of(kFeelerHeights, [&](double height) {
        return terrain_.cast(feet_ + terrain_.up() * (height * terrain_.metre()), step / length, reach).has_value();
    });
    if (!blocked) feet_ += step;
}

/// A wall pushes only along its normal, so what is left of the stride is the slide along it. An edge, such as a door's
/// jamb, pushes straight away from itself, and so steers the body round.
void Walker::keepOffWalls() {
    const double radius = kRadius * terrain_.metre();
    for (const double height : kFeelerHeights) {
        for (int i = 0; i < kFeelersAround; ++i) {
            const dvec3 axis = feet_ + terrain_.up() * (height * terrain_.metre());
            const dvec3 direction = terrain_.level(2 * kPi * i / kFeelersAround);
            const std::optional<Terrain::SurfaceHit> wall = terrain_.cast(axis, direction, radius);
            if (!wall || wall->hidden) continue;  // Whoever is inside a solid may leave it.
            const dvec3 normal = normalizeOrZero(terrain_.atHeight(wall->normal, 0));
            const bool facing = normal != dvec3(0) && terrain_.cast(axis, -normal, radius);
            feet_ += (facing ? normal : -direction) * std::min(radius - wall->distance, radius / 2);
        }
    }
}

void Walker::followFloor(double seconds) {
    const double metre = terrain_.metre();
    eyeLag_ *= std::exp(-seconds / kEyeSettlingSeconds);

    if (!grounded_) climb_ -= kGravity * metre * seconds;
    if (climb_ > 0) {
        const bool ceiling = terrain_.cast(eye(), terrain_.up(), climb_ * seconds + kHeadroom * metre).has_value();
        if (ceiling) climb_ = 0;
        feet_ += terrain_.up() * (climb_ * seconds);
        return;
    }

    // On the ground the feet reach down a step, so that going downstairs is not a series of falls.
    const double height = terrain_.heightOf(feet_);
    const double drop = grounded_ ? kHighestStep * metre : -climb_ * seconds;
    const std::optional<double> real = floorWithin(std::numeric_limits<double>::infinity());
    const double floor = real ? *real : missingGround();
    grounded_ = floor >= height - drop;
    if (!grounded_) {
        feet_ += terrain_.up() * (climb_ * seconds);
        return;
    }
    if (real) lastFloor_ = real;
    feet_ = terrain_.atHeight(feet_, floor);
    eyeLag_ = std::clamp(eyeLag_ + height - floor, -kHighestStep * metre, kHighestStep * metre);
    if (std::abs(eyeLag_) < 1e-3 * metre) eyeLag_ = 0;  // Or the rays' rounding would never let it rest.
    climb_ = 0;
}

/// The highest floor under the feet, from a step above them to `drop` below.
std::optional<double> Walker::floorWithin(double drop) const {
    const double step = kHighestStep * terrain_.metre();
    const dvec3 knee = feet_ + terrain_.up() * step;
    std::optional<double> nearest;
    for (int i = 0; i < 3; ++i) {
        const dvec3 toe = knee + terrain_.level(2 * kPi * i / 3) * (kFootReach * terrain_.metre());
        const std::optional<Terrain::SurfaceHit> floor =
            terrain_.cast(toe, -terrain_.up(), nearest.value_or(step + drop));
        if (floor) nearest = floor->distance;
    }
    return nearest ? std::optional(terrain_.heightOf(knee) - *nearest) : std::nullopt;
}

/// Whoever steps out of a house that has no ground around it stays level with its door, and so can come back in.
double Walker::missingGround() const {
    const double base = terrain_.baseAt(feet_);
    const bool fromGroundFloor = lastFloor_ && std::abs(*lastFloor_ - base) <= kDeepestFoundation * terrain_.metre();
    return fromGroundFloor ? *lastFloor_ : base;
}

}  // namespace sightline
