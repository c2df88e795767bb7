#include "spatial/tour/tour.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "spatial/tour/gaze.h"
#include "spatial/tour/starts.h"
#include "spatial/tour/stroll.h"

namespace sightline {
namespace {

constexpr size_t kKeys = 100;
constexpr size_t kFewestKeys = 60;
constexpr int kOrbitKeys = 73;  ///< Five degrees apart, the last on the first.

constexpr size_t kStrolls = 10;  ///< This bounds the work.

/// A stroll that covers fewer metres of interest than this, or that mostly has none, shows less than an orbit.
constexpr double kLeastWorthMetres = 4;
constexpr double kLeastWorthShare = 0.08;

constexpr double kSecondsPerKey = 0.4;
constexpr double kFastestTurn = 0.8;  ///< In radians a second.

Stroll bestStroll(const Terrain& terrain, const Scene& scene, const std::vector<Start>& starts, Progress& progress) {
    // The best starts may all be in one yard, so they are taken from all through the better half.
    const size_t count = std::min(kStrolls, starts.size());
    const size_t spacing = std::max<size_t>(1, starts.size() / (2 * kStrolls));
    std::vector<Stroll> strolls(count);
    tbb::parallel_for(size_t{0}, count, [&](size_t i) {
        if (!progress.cancelled()) strolls[i] = strollFrom(terrain, scene.core, starts[i * spacing].eye, kKeys);
    });
    progress.check();
    Stroll best;
    double bestMerit = 0;
    for (size_t i = 0; i < count; ++i) {
        const Stroll& stroll = strolls[i];
        const double leastWorth = std::max(kLeastWorthMetres * terrain.metre(), kLeastWorthShare * stroll.length);
        const double merit = stroll.worth * starts[i * spacing].weight;
        if (stroll.eyes.size() < kFewestKeys || stroll.worth < leastWorth || merit <= bestMerit) continue;
        best = stroll;
        bestMerit = merit;
    }
    return best;
}

/// Draws each place towards its neighbours, wherever the way stays clear.
void roundCorners(const Terrain& terrain, std::vector<dvec3>& eyes) {
    constexpr int kRounds = 4;
    for (int round = 0; round < kRounds; ++round) {
        for (size_t i = 1; i + 1 < eyes.size(); ++i) {
            const dvec3 eased = (eyes[i - 1] + 2.0 * eyes[i] + eyes[i + 1]) / 4.0;
            if (inPlainSight(terrain, eyes[i - 1], eased) && inPlainSight(terrain, eased, eyes[i + 1]) &&
                hasElbowRoom(terrain, eased)) {
                eyes[i] = eased;
            }
        }
    }
}

Path pathThrough(const Terrain& terrain, const Scene& scene, const std::vector<dvec3>& eyes) {
    const std::vector<double> angles = headingsAlong(terrain, eyes);
    Path path;
    double time = 0;
    for (size_t i = 0; i < eyes.size(); ++i) {
        if (i > 0) time += std::max(kSecondsPerKey, std::abs(angles[i] - angles[i - 1]) / kFastestTurn);
        const Camera facing = Camera::lookingAt(dvec3(0), terrain.level(angles[i]), scene.vertical());
        path.keys.push_back({time, scene.origin + eyes[i], facing.rotation});
    }
    return path;
}

/// Once around, from the front and a little above, with the whole core in view. A thing that is flat and upright, and
/// may have no back, is swung about in front instead.
Path orbit(const Terrain& terrain, const Scene& scene) {
    const dvec3 size = scene.core.size();
    const dvec3 centre = scene.origin + dvec3(scene.core.centre());
    const double distance = std::max(glm::length(size), 4.0 * scene.nearDistance);
    const double width = size.x;
    const double depth = std::abs(glm::dot(size, terrain.level(kPi / 2)));
    const bool upright = std::min(width, depth) < 0.02 * std::min(std::max(width, depth), terrain.heightOf(size));
    const double front = upright && width < depth ? 0 : -kPi / 2;
    const double elevation = terrain.heightOf(size) < 0.1 * distance ? 0.7 : 0.4;

    Path path;
    for (int key = 0; key < kOrbitKeys; ++key) {
        const double turn = 2 * kPi * key / (kOrbitKeys - 1);
        const dvec3 away = terrain.level(front + (upright ? std::sin(turn) : turn)) * std::cos(elevation) +
                           terrain.up() * std::sin(elevation);
        const Camera camera = Camera::lookingAt(centre + away * distance, centre, scene.vertical());
        path.keys.push_back({key * kSecondsPerKey / 2, camera.position, camera.rotation});
    }
    return path;
}

}  // namespace

Path makeTour(const Scene& scene, Progress& progress) {
    progress.begin("Finding a tour");
    const World world(scene);  // Of its own, since it may run in the background.
    const Terrain terrain(world.hierarchy());
    const std::vector<Start> starts = findStarts(terrain, scene);
    progress.advance(0.3);
    Stroll stroll = bestStroll(terrain, scene, starts, progress);
    if (stroll.eyes.empty()) return orbit(terrain, scene);
    roundCorners(terrain, stroll.eyes);
    return pathThrough(terrain, scene, stroll.eyes);
}

}  // namespace sightline
