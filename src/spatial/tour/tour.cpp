#include "spatial/tour/tour.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "spatial/tour/stroll.h"

namespace sightline {
namespace {

constexpr size_t kKeys = 100;
constexpr size_t kFewestKeys = 60;
constexpr int kOrbitKeys = 73;  ///< Five degrees apart, the last on the first.

// These bound the work.
constexpr int kColumns = 200;
constexpr int kFacesPerColumn = 24;
constexpr size_t kMostStarts = 400;
constexpr size_t kStrolls = 10;

/// A stroll that covers fewer metres of interest than this, or that mostly has none, shows less than an orbit.
constexpr double kLeastWorthMetres = 4;
constexpr double kLeastWorthShare = 0.08;

constexpr double kSecondsPerKey = 0.4;
constexpr double kFastestTurn = 0.8;  ///< In radians a second.

/// Under the open sky and this many metres above the feet of the buildings, a floor is probably a flat roof. It may be
/// a terrace or a hilltop, so it is not ruled out.
constexpr double kLowestRoofMetres = 4;
constexpr double kRoofWeight = 0.05;

struct Start {
    dvec3 eye;
    double promise;
};

double weightOf(const Terrain& terrain, const dvec3& eye) {
    const double aboveBase = terrain.heightOf(eye) - terrain.eyeHeight() - terrain.baseAt(eye);
    const bool roof = aboveBase > kLowestRoofMetres * terrain.metre() &&
                      !terrain.cast(eye, terrain.up(), std::numeric_limits<double>::infinity());
    return roof ? kRoofWeight : 1;
}

/// Eyes over each floor in the column below `top`, or over the missing ground if the column is empty. Under a roof with
/// no floor there is none: that is the inside of a building which was modelled only from without.
std::vector<dvec3> eyesInColumn(const Terrain& terrain, dvec3 top) {
    std::vector<dvec3> eyes;
    const double skin = 0.01 * terrain.metre();
    for (int face = 0; face < kFacesPerColumn; ++face) {
        const std::optional<Terrain::SurfaceHit> floor =
            terrain.cast(top, -terrain.up(), std::numeric_limits<double>::infinity(), Terrain::Doors::Shut);
        if (!floor) {
            if (face == 0) eyes.push_back(terrain.atHeight(top, terrain.baseAt(top) + terrain.eyeHeight()));
            break;
        }
        const bool level = terrain.heightOf(floor->normal) > 0.9;
        if (level && floor->distance > terrain.eyeHeight())
            eyes.push_back(top + terrain.up() * (terrain.eyeHeight() - floor->distance));
        top -= terrain.up() * (floor->distance + skin);
    }
    return eyes;
}

/// Places to stand, the most promising first: those amid things and yet with room.
std::vector<Start> findStarts(const Terrain& terrain, const Scene& scene) {
    // Multiples of these, modulo 1, spread evenly over a square however many are taken.
    const dvec2 spread(0.7548776662466927, 0.5698402909980532);
    const double sky = terrain.heightOf(scene.core.max) + 2 * terrain.eyeHeight();

    std::vector<Start> starts;
    for (int column = 0; column < kColumns && starts.size() < kMostStarts; ++column) {
        const dvec2 share = 0.1 + 0.8 * glm::fract(0.5 + spread * static_cast<double>(column));
        const dvec3 point = dvec3(scene.core.min) + dvec3(scene.core.size()) * dvec3(share.x, share.y, share.y);
        for (const dvec3& eye : eyesInColumn(terrain, terrain.atHeight(point, sky))) {
            const Outlook outlook(terrain, eye);
            const bool usable = !outlook.insideSolid && hasElbowRoom(terrain, eye);
            starts.push_back({eye, usable ? outlook.interest * std::sqrt(outlook.stride) * weightOf(terrain, eye) : 0});
        }
    }
    std::erase_if(starts, [](const Start& start) { return start.promise <= 0; });
    std::ranges::stable_sort(starts, std::greater(), &Start::promise);
    return starts;
}

Stroll bestStroll(const Terrain& terrain, const Scene& scene, const std::vector<Start>& starts, Progress& progress) {
    // The best starts may all be in one yard, so they are taken from all through the better half.
    const size_t count = std::min(kStrolls, starts.size());
    const size_t spacing = std::max<size_t>(1, starts.size() / (2 * kStrolls));
    std::vector<Stroll> strolls(count);
    tbb::parallel_for(size_t{0}, count, [&](size_t i) {
        if (!progress.cancelled()) strolls[i] = strollFrom(terrain, scene.core, starts[i * spacing].eye, kKeys);
    });
    progress.check();
    std::erase_if(strolls, [&](const Stroll& stroll) {
        return stroll.eyes.size() < kFewestKeys ||
               stroll.worth < std::max(kLeastWorthMetres * terrain.metre(), kLeastWorthShare * stroll.length);
    });
    const auto merit = [&](const Stroll& stroll) { return stroll.worth * weightOf(terrain, stroll.eyes.front()); };
    return strolls.empty() ? Stroll() : std::ranges::max(strolls, {}, merit);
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

/// The angle to look along at each place: the way ahead, evened out so that the head turns before a corner.
std::vector<double> headingsAlong(const Terrain& terrain, const std::vector<dvec3>& eyes) {
    std::vector<double> angles;
    for (size_t i = 0; i < eyes.size(); ++i) {
        const size_t from = std::min(i + 1, eyes.size() - 2);
        const dvec3 way = eyes[from + 1] - eyes[from];
        const double angle = std::atan2(glm::dot(way, terrain.level(kPi / 2)), glm::dot(way, terrain.level(0)));
        angles.push_back(i == 0 ? angle : angles.back() + std::remainder(angle - angles.back(), 2 * kPi));
    }
    constexpr int kRounds = 10;
    for (int round = 0; round < kRounds; ++round) {
        const std::vector<double> rough = angles;
        for (size_t i = 0; i < rough.size(); ++i)
            angles[i] = (rough[i > 0 ? i - 1 : 0] + 2 * rough[i] + rough[std::min(i + 1, rough.size() - 1)]) / 4;
    }
    return angles;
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
