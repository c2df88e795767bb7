// The street plan of one district: a hexagon, cut into convex cells. Each cell holds a block and its half of the
// streets around it. Hexagons tile the plane without a straight line, so no street runs on to the horizon.
#pragma once

#include <vector>

#include "generate/kit/mesh_builder.h"
#include "generate/kit/random.h"

namespace sightline::generate {

/// From the centre to the corners of the hexagons that bound the square, the ring street, the canal and the district.
inline constexpr float kSquareRadius = 74;
inline constexpr float kRingRadius = 166;
inline constexpr float kCanalRadius = 266;
inline constexpr float kDistrictRadius = 450;

/// The district is turned against the hexagons inside it, so that the boulevards bend where they cross the canal.
inline constexpr float kDistrictTwist = 0.24f;

inline constexpr float kKerbHeight = 0.14f;
inline constexpr float kWaterLevel = -1.7f;

enum class Way : uint8_t { Lane, Street, Boulevard, Canal };

/// Distances from the middle of a way to where its water, its road and its pavement end.
struct CrossSection {
    float bank = 0;
    float kerb = 0;
    float frontage = 0;
};

CrossSection crossSection(Way way);

/// One side of a convex, anticlockwise outline, which lies to its left.
struct Side {
    vec2 from{0};
    vec2 to{0};
    Way way = Way::Lane;

    float length() const { return glm::distance(from, to); }
    vec2 direction() const { return (to - from) / length(); }
    vec2 inwards() const { return {-direction().y, direction().x}; }
    float yaw() const { return std::atan2(to.y - from.y, to.x - from.x); }
    vec2 at(float along, float inside = 0) const { return from + along * direction() + inside * inwards(); }
};

using Outline = std::vector<Side>;

std::vector<vec2> cornersOf(const Outline& outline);
vec2 centreOf(const Outline& outline);

/// The distance from a point to the nearest side; negative outside.
float depthIn(const Outline& outline, const vec2& point);

/// The part to the left of the line through `cut`. The new side is a way of the cut's kind.
Outline leftOf(const Outline& outline, const Side& cut);

/// The cell inside one of the lines of its ways' cross-sections.
Outline inset(const Outline& cell, float CrossSection::*line);

enum class Use : uint8_t { Houses, Park, Market, GreatSquare };

struct Cell {
    Outline outline;
    Use use = Use::Houses;
};

std::vector<Cell> planDistrict(Random& random);

/// Corner `index` of one of the hexagons inside the district. The boulevards run through these corners.
vec2 hexagonCorner(float radius, int index);

/// The columns are the steps from a district to two of its neighbours.
glm::mat2 districtLattice();

}  // namespace sightline::generate
