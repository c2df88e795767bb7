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

/// Under the open sky and this many metres above the feet of the buildings, a floor is probably a flat roof.
constexpr double kLowestRoofMetres = 4;

/// A roof may be a terrace or a hilltop. In a model of rooms, a place with no floor is a shaft, but may be a yard. So
/// neither is ruled out.
constexpr double kUnlikelyWeight = 0.05;

enum class Footing : uint8_t { None, Ground, Roof, Indoors };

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
/// no floor and no doors there is none: that is the inside of a building which was modelled only from without.
std::vector<dvec3> eyesInColumn(const Terrain& terrain, dvec3 top) {
    std::vector<dvec3> eyes;
    const double skin = 0.01 * terrain.metre();
    for (int face = 0; face < kFacesPerColumn; ++face) {
        const std::optional<Terrain::SurfaceHit> floor =
            terrain.cast(top, -terrain.up(), std::numeric_limits<double>::infinity(), Terrain::Doors::Shut);
        if (!floor) {
            const dvec3 eye = terrain.atHeight(top, terrain.baseAt(top) + terrain.eyeHeight());
            if (face == 0 || (terrain.hasDoorsAtBase() && terrain.heightOf(eye) < terrain.heightOf(top)))
                eyes.push_back(eye);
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

Footing footingOf(const Terrain& terrain, const dvec3& eye) {
    const double endless = std::numeric_limits<double>::infinity();
    if (terrain.cast(eye, terrain.up(), endless)) return Footing::Indoors;
    if (!terrain.cast(eye, -terrain.up(), endless)) return Footing::None;
    const double aboveBase = terrain.heightOf(eye) - terrain.eyeHeight() - terrain.baseAt(eye);
    return aboveBase > kLowestRoofMetres * terrain.metre() ? Footing::Roof : Footing::Ground;
}

}  // namespace

std::vector<Start> findStarts(const Terrain& terrain, const Scene& scene) {
    const double sky = terrain.heightOf(scene.core.max) + 2 * terrain.eyeHeight();

    std::vector<Start> starts;
    std::vector<Footing> footings;
    size_t tried = 0;
    for (int column = 0; column < kColumns && tried < kMostStarts; ++column) {
        const dvec2 share = 0.1 + 0.8 * spreadOverSquare(column);
        const dvec3 point = dvec3(scene.core.min) + dvec3(scene.core.size()) * dvec3(share.x, share.y, share.y);
        for (const dvec3& eye : eyesInColumn(terrain, terrain.atHeight(point, sky))) {
            ++tried;
            const Outlook outlook(terrain, eye);
            if (outlook.insideSolid || outlook.interest <= 0 || !hasElbowRoom(terrain, eye) ||
                !hasFoothold(terrain, eye))
                continue;
            starts.push_back({eye, outlook.interest * std::sqrt(outlook.stride)});
            footings.push_back(footingOf(terrain, eye));
        }
    }

    const bool hasRooms = std::ranges::count(footings, Footing::Indoors) > std::ranges::count(footings, Footing::None);
    for (size_t i = 0; i < starts.size(); ++i) {
        if (footings[i] == Footing::Roof || (footings[i] == Footing::None && hasRooms))
            starts[i].weight = kUnlikelyWeight;
        starts[i].promise *= starts[i].weight;
    }
    std::ranges::stable_sort(starts, std::greater(), &Start::promise);
    return starts;
}

}  // namespace sightline
