#include "views/inspect/map_framing.h"

#include <algorithm>

#include "spatial/raycast.h"

namespace sightline {
namespace {

constexpr double kLean = 0.45;  ///< Radians from straight down.
constexpr double kFovDegrees = 40;
constexpr double kStreetSpanMetres = 280;
constexpr double kIndoorSpanMetres = 70;

/// The eye sits this share of the span below the middle, since what is ahead matters more.
constexpr double kLead = 0.25;

/// A tree or a lamp covers some of the sky, and a ceiling all of it.
bool underCeiling(const Hierarchy& hierarchy, const dvec3& eye, const dvec3& up) {
    const dvec3 east(1, 0, 0);
    const dvec3 north = glm::cross(up, east);
    return std::ranges::all_of(std::array{dvec3(0), east, -east, north, -north}, [&](const dvec3& aside) {
        return castRay(hierarchy, {.ray = {eye, up + 0.4 * aside}, .faces = Faces::Two}).has_value();
    });
}

}  // namespace

MapFraming::MapFraming(const Hierarchy& hierarchy, const View& culling, double zoom) {
    const Scene& scene = hierarchy.scene;
    const dvec3 up = scene.vertical();
    const dvec3 level = normalizeOrZero(glm::cross(up, culling.camera.right()));
    heading = level != dvec3(0) ? level : dvec3(1, 0, 0);

    const bool indoors = underCeiling(hierarchy, culling.eye, up);
    const double eyeHeight = glm::dot(culling.eye, up);
    ceiling = indoors ? static_cast<float>(eyeHeight) : std::numeric_limits<float>::infinity();

    // From the air or from outside, the map grows to hold both the eye and what it looks at.
    const dvec3 size = scene.core.size();
    const double width = glm::length(size - up * glm::dot(size, up));
    const double usual = std::min(1.1 * width, (indoors ? kIndoorSpanMetres : kStreetSpanMetres) / scene.metresPerUnit);
    const double aloft = indoors ? 0 : std::max(0.0, eyeHeight - glm::dot(dvec3(scene.core.centre()), up));
    const double away = scene.core.distanceTo(culling.eye);
    span =
        std::max({usual, 5 * aloft, away > 0 ? 2 * away + usual : 0, 20.0 * scene.nearDistance}) / std::max(zoom, 1e-3);

    const dvec3 middle = scene.origin + culling.eye + heading * (kLead * span) - up * (aloft / 2);
    const double distance = span / 2 / std::tan(glm::radians(kFovDegrees) / 2) + aloft / 2;
    camera = Camera::lookingAt(middle + (up * std::cos(kLean) - heading * std::sin(kLean)) * distance, middle,
                               scene.vertical());
    camera.fovDegrees = kFovDegrees;
}

}  // namespace sightline
