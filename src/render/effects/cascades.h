// Where the shadow maps lie. As the light sees them, the levels are squares around the eye, each three times as wide as
// the last, and beyond them is one map of the whole world. So turning the head changes none. A level is a clipmap
// (Tanner, Migdal and Jones, 1998): its tiles stand still in the world and wrap around in the texture, so a walk draws
// only the rows that come into reach, and shadows do not shimmer.
#pragma once

#include <optional>
#include <vector>

#include "culling/view.h"

namespace sightline {

// The first three are in shaders/shadows.glsl too.
inline constexpr int kMostLevels = 6;
inline constexpr double kLevelRatio = 3;
inline constexpr double kWidthOverReach = 2.25;  ///< That leaves half a tile for the eye, and a rim for the filter.
inline constexpr int kTilesAcross = 16;

/// A rectangle of tiles, from `min` up to but without `max`.
struct Tiles {
    glm::i64vec2 min{0};
    glm::i64vec2 max{0};

    bool operator==(const Tiles&) const = default;
    bool empty() const { return min.x >= max.x || min.y >= max.y; }
};

/// What one layer of the maps holds.
struct Cascade {
    dvec2 origin{0};  ///< The corner of tile (0, 0), along the light's first two axes.
    double tileWidth = 0;
    Tiles tiles;

    double width() const { return kTilesAcross * tileWidth; }
};

struct CascadeLayout {
    dmat3 axes{1};  ///< Two across the light, and one towards it.
    double firstReach = 0;
    std::vector<Cascade> levels;
    size_t firstLevel = 0;  ///< From afar nothing is near enough for those before it.
    std::optional<Cascade> whole;
};

/// No map is laid out that would hold over `mostTriangles`, but for the finest.
CascadeLayout layOutCascades(const World& world, const View& view, const dvec3& toLight, double mostTriangles);

/// The tiles of `wanted` that `held` lacks, as rectangles none of which wraps around the texture's edge.
std::vector<Tiles> missingTiles(const Tiles& wanted, const Tiles& held);

/// Where a tile is in the texture.
ivec2 wrappedTile(const glm::i64vec2& tile);

/// The orthographic view that draws some of a cascade's tiles. It starts before the whole world, so whatever casts into
/// them is in it.
View viewOfTiles(const World& world, const dmat3& axes, const Cascade& cascade, const Tiles& tiles, int tileTexels,
                 const DriverPrecision& precision);

}  // namespace sightline
