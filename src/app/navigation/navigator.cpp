#include "app/navigation/navigator.h"

#include <algorithm>
#include <utility>

#include "spatial/raycast.h"

namespace sightline {
namespace {

constexpr double kWalkMetresPerSecond = 1.8;
constexpr double kRunFactor = 3;
constexpr double kWheelFactor = 1.25;  ///< For each notch.
constexpr double kGlideSeconds = 0.7;

/// A longer frame was a stall, such as a dialog, and the user did not mean to travel all through it.
constexpr double kLongestFrameSeconds = 1;

/// Just short of straight up or down, where the heading would be lost.
constexpr double kSteepestPitch = 0.495 * kPi;

/// A glide to a wall stops this many metres short of it.
constexpr double kStandOff = 0.6;

/// An object is crossed in a few seconds. Beyond a room's size speed grows with the root, or streets would be a blur.
double usualFlyingSpeed(const Scene& scene) {
    const double metres = glm::length(scene.core.size()) * scene.metresPerUnit;
    return std::min(metres / 3, 0.6 * std::sqrt(metres));
}

/// Two keys at once are no faster than one.
dvec3 atMostUnit(const dvec3& v) {
    return v / std::max(1.0, glm::length(v));
}

}  // namespace

Navigator::Navigator(const Hierarchy& hierarchy, const Camera& start)
    : hierarchy_(hierarchy), up_(hierarchy.scene.vertical()), camera_(start) {}

void Navigator::update(const NavigationInput& input, double seconds) {
    seconds = std::clamp(seconds, 0.0, kLongestFrameSeconds);
    const bool steering = input.move != vec3(0) || input.turn != vec2(0) || input.pan != vec2(0);
    if (glide_ && mode_ == MoveMode::Walk) {
        // Stopping half way would leave the walker in the air or in a wall.
        advanceGlide(steering ? kGlideSeconds : seconds);
        return;
    }
    if (glide_ && (steering || input.wheel != 0)) {
        glide_.reset();
        findPivot();
    }
    if (glide_) {
        advanceGlide(seconds);
        return;
    }
    switch (mode_) {
        case MoveMode::Fly:
            fly(input, seconds);
            break;
        case MoveMode::Orbit:
            orbit(input, seconds);
            break;
        case MoveMode::Walk:
            walk(input, seconds);
            break;
    }
}

void Navigator::setCamera(const Camera& camera) {
    camera_ = camera;
    glide_.reset();
    placed_ = true;
}

void Navigator::setMode(MoveMode mode) {
    if (mode == mode_) return;
    mode_ = mode;
    glide_.reset();
    placed_ = true;
    if (mode != MoveMode::Walk) return;

    if (!walker_) walker_.emplace(hierarchy_);
    const Terrain& terrain = walker_->terrain();
    const Aabb& core = hierarchy_.scene.core;
    const dvec3 lowered = terrain.atHeight(eye(), terrain.heightOf(core.centre()));
    const double eyeAboveBase = terrain.heightOf(eye()) - terrain.baseAt(eye());
    const bool overview = !core.contains(vec3(lowered)) && eyeAboveBase > 3 * terrain.eyeHeight();
    if (overview && goTo({eye(), camera_.forward()})) return;
    glideToStand(terrain.atHeight(eye(), terrain.floorBelow(eye())), heading());
}

bool Navigator::goTo(const Ray& ray) {
    std::optional<dvec3> point = pointAlong(ray);
    const dvec3 direction = glm::normalize(dvec3(ray.direction));
    if (mode_ == MoveMode::Walk) {
        const Terrain& terrain = walker_->terrain();
        const double fall = terrain.heightOf(ray.origin) - terrain.baseAt(ray.origin);
        const double slope = -terrain.heightOf(direction);
        if (!point && fall > 0 && slope > 0) {  // The street of a town that has no ground.
            const dvec3 street = dvec3(ray.origin) + direction * (fall / slope);
            if (hierarchy_.scene.core.grown(static_cast<float>(fall)).contains(vec3(street))) point = street;
        }
        if (!point) return false;
        const double back = std::min(kStandOff * terrain.metre(), glm::distance(*point, dvec3(ray.origin)));
        const dvec3 before = *point - direction * back;
        glideToStand(terrain.atHeight(before, terrain.floorBelow(before)), heading());
        return true;
    }
    if (!point) return false;

    const Scene& scene = hierarchy_.scene;
    const double distance = glm::distance(*point, dvec3(ray.origin));
    const double share = mode_ == MoveMode::Orbit ? 0.6 : 0.15;
    pivotDistance_ = std::max(share * distance, std::min(distance, 4.0 * scene.nearDistance));
    const Camera arrival =
        Camera::lookingAt(scene.origin + *point - direction * pivotDistance_, scene.origin + *point, scene.vertical());
    glide_ = Glide{camera_, arrival};
    placed_ = false;
    return true;
}

double Navigator::speed() const {
    return mode_ == MoveMode::Walk ? kWalkMetresPerSecond * walkFactor_
                                   : usualFlyingSpeed(hierarchy_.scene) * flyFactor_;
}

bool Navigator::moving() const {
    return glide_ || (mode_ == MoveMode::Walk && !placed_ && !walker_->atRest());
}

void Navigator::turn(const vec2& radians) {
    if (radians == vec2(0)) return;
    const double pitch = std::clamp(std::asin(std::clamp(glm::dot(camera_.forward(), up_), -1.0, 1.0)) + radians.y,
                                    -kSteepestPitch, kSteepestPitch);
    const dvec3 level = glm::angleAxis(-double{radians.x}, up_) * heading();
    const dvec3 forward = level * std::cos(pitch) + up_ * std::sin(pitch);
    camera_.rotation = Camera::lookingAt(dvec3(0), forward, hierarchy_.scene.vertical()).rotation;
}

void Navigator::fly(const NavigationInput& input, double seconds) {
    flyFactor_ = std::clamp(flyFactor_ * std::pow(kWheelFactor, input.wheel), 1e-2, 1e3);
    turn(input.turn);

    // The depth is taken as a drag begins, or the pace would jump whenever something else came into the middle.
    if (input.pan != vec2(0) && !panning_) findPivot();
    panning_ = input.pan != vec2(0) || (panning_ && input.move == vec3(0) && input.turn == vec2(0));
    camera_.position += panStep(input.pan, pivotDistance_) + flightStep(input, seconds);
}

void Navigator::orbit(const NavigationInput& input, double seconds) {
    if (input.move == vec3(0) && input.turn == vec2(0) && input.pan == vec2(0) && input.wheel == 0) return;
    if (std::exchange(placed_, false)) findPivot();
    const dvec3 pivot = camera_.position + camera_.forward() * pivotDistance_ + panStep(input.pan, pivotDistance_) +
                        flightStep(input, seconds);
    turn(input.turn);

    const Scene& scene = hierarchy_.scene;
    const double closest = 2.0 * scene.nearDistance;
    const double farthest = std::max({pivotDistance_, closest, 100.0 * glm::length(scene.core.size())});
    const double distance = std::clamp(pivotDistance_ * std::pow(kWheelFactor, -input.wheel), closest, farthest);
    camera_.orthographicHeight *= distance / pivotDistance_;
    pivotDistance_ = distance;
    camera_.position = pivot - camera_.forward() * pivotDistance_;
}

void Navigator::walk(const NavigationInput& input, double seconds) {
    walkFactor_ = std::clamp(walkFactor_ * std::pow(kWheelFactor, input.wheel), 0.2, 8.0);
    turn(input.turn);
    if (placed_ && input.move == vec3(0) && !input.jump) return;
    if (std::exchange(placed_, false)) walker_->place(eye());

    const dvec3 ahead = heading();
    const dvec3 wish = atMostUnit(glm::cross(ahead, up_) * double{input.move.x} + ahead * double{input.move.z});
    const double pace = speed() * (input.run ? kRunFactor : 1) / hierarchy_.scene.metresPerUnit;
    walker_->advance(wish * pace, input.jump, input.throughWalls, seconds);
    camera_.position = hierarchy_.scene.origin + walker_->eye();
}

void Navigator::advanceGlide(double seconds) {
    glide_->elapsed += seconds;
    const double share = glm::smoothstep(0.0, kGlideSeconds, glide_->elapsed);
    camera_.position = glm::mix(glide_->from.position, glide_->to.position, share);
    camera_.rotation = glm::normalize(glm::slerp(glide_->from.rotation, glide_->to.rotation, share));
    if (glide_->elapsed >= kGlideSeconds) glide_.reset();
}

void Navigator::glideToStand(const dvec3& feet, const dvec3& heading) {
    const Scene& scene = hierarchy_.scene;
    const dvec3 standing = feet + up_ * walker_->terrain().eyeHeight();
    walker_->place(standing);
    placed_ = false;
    glide_ = Glide{camera_, {scene.origin + standing, Camera::lookingAt(dvec3(0), heading, scene.vertical()).rotation}};
}

/// A whole model in view turns about its middle; from within it, what is looked at stays put.
void Navigator::findPivot() {
    const Scene& scene = hierarchy_.scene;
    const dvec3 toCentre = dvec3(scene.core.centre()) - eye();
    const double centreDepth = glm::dot(toCentre, camera_.forward());
    const bool facingWhole = !scene.core.contains(vec3(eye())) && centreDepth > 0.99 * glm::length(toCentre);
    const std::optional<dvec3> point = facingWhole ? std::nullopt : pointAlong({eye(), camera_.forward()});
    const double distance =
        point ? glm::distance(*point, eye()) : std::max(centreDepth, 0.1 * glm::length(scene.core.size()));
    pivotDistance_ = std::max(distance, 2.0 * scene.nearDistance);
}

dvec3 Navigator::flightStep(const NavigationInput& input, double seconds) const {
    const dvec3 wish = atMostUnit(dmat3(camera_.right(), up_, camera_.forward()) * dvec3(input.move));
    return wish * (speed() * (input.run ? kRunFactor : 1) * seconds / hierarchy_.scene.metresPerUnit);
}

dvec3 Navigator::panStep(const vec2& pan, double distance) const {
    const double viewHeight = camera_.orthographicHeight > 0
                                  ? camera_.orthographicHeight
                                  : 2 * distance * std::tan(glm::radians(camera_.fovDegrees) / 2);
    return -(camera_.right() * double{pan.x} + camera_.up() * double{pan.y}) * viewHeight;
}

dvec3 Navigator::heading() const {
    const dvec3 level = camera_.forward() - up_ * glm::dot(camera_.forward(), up_);
    return glm::normalize(glm::length(level) > 1e-6 ? level : glm::cross(up_, camera_.right()));
}

std::optional<dvec3> Navigator::pointAlong(const Ray& ray) const {
    const std::optional<RayHit> hit = castRay(hierarchy_, {.ray = ray});
    return hit ? std::optional(dvec3(ray.at(hit->where.t))) : std::nullopt;
}

}  // namespace sightline
