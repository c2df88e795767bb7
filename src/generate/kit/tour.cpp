#include "generate/kit/tour.h"

#include "generate/kit/mesh_builder.h"

namespace sightline::generate {
namespace {

constexpr int kKeys = 150;
constexpr float kEyeHeight = 1.7f;
constexpr float kHeadLead = 2.5f;  // The head turns over a longer stretch than the feet, as a walker's does.

Waypoint waypointAt(const std::vector<Waypoint>& waypoints, float distance) {
    size_t leg = 0;
    float length = glm::distance(waypoints[0].foot, waypoints[1].foot);
    while (distance > length && leg + 2 < waypoints.size()) {
        distance -= length;
        ++leg;
        length = glm::distance(waypoints[leg].foot, waypoints[leg + 1].foot);
    }
    const Waypoint& from = waypoints[leg];
    const Waypoint& to = waypoints[leg + 1];
    // The first and last legs run on, so that averaging leaves the ends in place.
    const float eased = glm::smoothstep(0.0f, length, distance);
    return {glm::mix(from.foot, to.foot, distance / length), glm::mix(from.pitch, to.pitch, eased),
            glm::mix(from.glance, to.glance, eased)};
}

vec3 meanFoot(const std::vector<Waypoint>& waypoints, float distance, float reach) {
    constexpr int kSamples = 16;
    vec3 sum(0);
    for (int i = 0; i <= kSamples; ++i) {
        sum += waypointAt(waypoints, distance + reach * (2 * share(i, kSamples) - 1)).foot;
    }
    return sum / float{kSamples + 1};
}

}  // namespace

void setTour(Model& model, const std::vector<Waypoint>& waypoints, float rounding, double seconds) {
    float length = 0;
    for (size_t i = 1; i < waypoints.size(); ++i) length += glm::distance(waypoints[i - 1].foot, waypoints[i].foot);
    for (int key = 0; key < kKeys; ++key) {
        const float distance = length * share(key, kKeys - 1);
        const Waypoint here = waypointAt(waypoints, distance);
        const vec3 ahead = meanFoot(waypoints, distance + kHeadLead * rounding, rounding) -
                           meanFoot(waypoints, distance - rounding, rounding);
        const float yaw = std::atan2(-ahead.z, ahead.x) + glm::radians(here.glance);
        const dvec3 eye = meanFoot(waypoints, distance, rounding) + kEyeHeight * kUp;
        const dvec3 gaze = fromPlan(heading(yaw), std::tan(glm::radians(here.pitch)));
        const Camera camera = Camera::lookingAt(eye, eye + gaze, UpAxis::Y);
        model.tour.keys.push_back({seconds * key / (kKeys - 1), camera.position, camera.rotation});
        if (key == 0) model.cameras = {camera};
    }
}

}  // namespace sightline::generate
