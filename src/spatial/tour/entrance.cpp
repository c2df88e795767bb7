#include "spatial/tour/entrance.h"

#include <algorithm>
#include <limits>

#include "spatial/tour/starts.h"
#include "spatial/tour/stroll.h"

namespace sightline {
namespace {

constexpr size_t kMostDoors = 400;
constexpr double kStepInMetres = 1;

/// A place this many metres higher is worth half as much.
constexpr double kClimbMetres = 1.5;

/// Where there is room for longer strides, it is a square and no street, and all is far away.
constexpr double kStreetStrideMetres = 2.5;

struct Stand {
    dvec3 eye{0};
    dvec3 heading{0};
    double worth = 0;
};

/// Facing the widest view whose direction has at least `leastForward` along `forward`.
Stand standAt(const Terrain& terrain, const dvec3& eye, const dvec3& forward, double leastForward) {
    constexpr int kCount = Outlook::kDirections;
    const Outlook outlook(terrain, eye);
    Stand best{eye};
    if (outlook.insideSolid || !hasElbowRoom(terrain, eye)) return best;
    // A view out of the model shows nothing of it.
    const auto depth = [&](int i) {
        return std::sqrt(outlook.closed[i % kCount] ? outlook.free[i % kCount] : terrain.metre());
    };
    const double climb = std::max(0.0, terrain.heightOf(eye) - terrain.eyeHeight() - terrain.baseAt(eye));
    const double fit = outlook.interest * std::exp2(-std::min(climb / (kClimbMetres * terrain.metre()), 50.0)) *
                       std::min(1.0, kStreetStrideMetres * terrain.metre() / outlook.stride);
    for (int i = 0; i < kCount; ++i) {
        const dvec3 heading = terrain.level(2 * kPi * i / kCount);
        const double worth = (depth(i + kCount - 1) + 2 * depth(i) + depth(i + 1)) * fit;
        if (glm::dot(heading, forward) >= leastForward && worth > best.worth) best = {eye, heading, worth};
    }
    return best;
}

/// An outer door has a roof on one side and the sky a few steps from the other.
Stand insideDoor(const Terrain& terrain, const Aabb& door) {
    const auto covered = [&](const dvec3& point) {
        return terrain.cast(point, terrain.up(), std::numeric_limits<double>::infinity()).has_value();
    };
    const dvec3 middle = door.centre();
    Stand best;
    for (int side = 0; side < 8; ++side) {
        const dvec3 inwards = terrain.level(kPi * side / 4);
        const dvec3 step = inwards * (kStepInMetres * terrain.metre());
        if (terrain.cast(middle - 2.5 * step, inwards, 3.5 * glm::length(step))) continue;
        if (covered(middle - 2.5 * step) || !covered(middle + step)) continue;
        const dvec3 eye = terrain.atHeight(middle + step, terrain.floorBelow(middle + step) + terrain.eyeHeight());
        best = std::ranges::max(best, standAt(terrain, eye, inwards, 0.4), {}, &Stand::worth);
    }
    return best;
}

}  // namespace

Camera walkInView(const Hierarchy& hierarchy) {
    const Scene& scene = hierarchy.scene;
    const Terrain terrain(hierarchy);
    Stand best;
    const std::span<const Aabb> doors = terrain.doorBoxes();
    for (const Aabb& door : doors.first(std::min(doors.size(), kMostDoors)))
        best = std::ranges::max(best, insideDoor(terrain, door), {}, &Stand::worth);
    for (const Start& start : best.worth > 0 ? std::vector<Start>() : findStarts(terrain, scene)) {
        Stand stand = standAt(terrain, start.eye, dvec3(0), 0);
        const double outwards = glm::distance(vec3(start.eye), scene.core.centre()) / glm::length(scene.core.size());
        stand.worth *= start.weight * std::max(1 - 2.5 * outwards, 0.1);
        if (stand.worth > best.worth) best = stand;
    }

    if (best.worth <= 0) {
        best.heading = terrain.level(kPi / 2);
        const double distance = std::max(double{glm::length(scene.core.size())}, 3 * terrain.metre());
        const dvec3 before = dvec3(scene.core.centre()) - best.heading * distance;
        best.eye = terrain.atHeight(before, terrain.baseAt(before) + terrain.eyeHeight());
    }
    Camera camera = Camera::lookingAt(dvec3(0), best.heading, scene.vertical());
    camera.position = scene.origin + best.eye;
    return camera;
}

}  // namespace sightline
