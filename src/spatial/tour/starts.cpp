#include "spatial/tour/starts.h"

#include <algorithm>
#include <limits>

#include "spatial/tour/stroll.h"

namespace sightline {
namespace {

// These bound the work.
constexpr int kColumns = 200;
constexpr int kFacesPerColumn = 24;
constexpr size_t kMostStarts = 400;

/// Under the open sky and this many metres above the feet of the buildings, a floor is probably a flat roof. It may be
/// a terrace or a hilltop, so it is not ruled out.
constexpr double kLowestRoofMetres = 4;
constexpr double kRoofWeight = 0.01;

/// Where a model has floors, a place that has none is a shaft or a yard that was left out.
constexpr double kFloorlessWeight = 0.2;

/// Whether a level face is the top of a room's ceiling, and carries nobody. That hangs over a room, and is either a
/// sheet that faces down or a panel thinner than any floor.
bool isCeiling(const Terrain& terrain, const dvec3& point, const Terrain::SurfaceHit& face) {
    constexpr double kThinnestFloorMetres = 0.08;
    constexpr double kLowestRoomMetres = 2;
    const auto below = [&](double metres) { return point - terrain.up() * (metres * terrain.metre()); };
    const bool panel =
        terrain.cast(below(0.002), -terrain.up(), kThinnestFloorMetres * terrain.metre(), Terrain::Doors::Shut)
            .has_value();
    const double drop = terrain.heightOf(point) - terrain.floorBelow(below(kThinnestFloorMetres));
    return (panel || face.behind) && drop > kLowestRoomMetres * terrain.metre();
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
        if (level && floor->distance > terrain.eyeHeight() &&
            !isCeiling(terrain, top - terrain.up() * floor->distance, *floor))
            eyes.push_back(top + terrain.up() * (terrain.eyeHeight() - floor->distance));
        top -= terrain.up() * (floor->distance + skin);
    }
    return eyes;
}

}  // namespace

double weightOf(const Terrain& terrain, const dvec3& eye) {
    const double endless = std::numeric_limits<double>::infinity();
    if (!terrain.cast(eye, -terrain.up(), endless)) return kFloorlessWeight;
    const double aboveBase = terrain.heightOf(eye) - terrain.eyeHeight() - terrain.baseAt(eye);
    const bool roof = aboveBase > kLowestRoofMetres * terrain.metre() && !terrain.cast(eye, terrain.up(), endless);
    return roof ? kRoofWeight : 1;
}

std::vector<Start> findStarts(const Terrain& terrain, const Scene& scene) {
    const double sky = terrain.heightOf(scene.core.max) + 2 * terrain.eyeHeight();

    std::vector<Start> starts;
    for (int column = 0; column < kColumns && starts.size() < kMostStarts; ++column) {
        const dvec2 share = 0.1 + 0.8 * spreadOverSquare(column);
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

}  // namespace sightline
