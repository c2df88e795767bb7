// A stroll through free space. At each step the stroller looks all around, and heads where it sees the most ground that
// it has not covered yet. Its stride follows the room that it has, so the same rule serves a corridor and a boulevard.
#pragma once

#include <array>
#include <vector>

#include "spatial/tour/terrain.h"

namespace sightline {

/// What is seen on the level from one place.
struct Outlook {
    static constexpr int kDirections = 24;

    Outlook(const Terrain& terrain, const dvec3& eye);

    std::array<double, kDirections> free{};  ///< How far the view goes, anticlockwise from the x axis.
    std::array<bool, kDirections> closed{};  ///< Whether it ends at something.
    double interest = 0;                     ///< 1 amid things; 0 beside or above them, where culling has no work.
    double stride = 0;                       ///< A step that suits the room here.
    bool insideSolid = false;
};

struct Stroll {
    std::vector<dvec3> eyes;  ///< Each is in plain sight of the next.
    double worth = 0;         ///< The length of new ground covered, weighted by its interest.
    double length = 0;
};

/// Whether the eye can be here without the near plane cutting anything.
bool hasElbowRoom(const Terrain& terrain, const dvec3& eye);

/// Whether there is a floor all around the feet, and not just the top of a wall or a beam.
bool hasFoothold(const Terrain& terrain, const dvec3& eye);

bool inPlainSight(const Terrain& terrain, const dvec3& from, const dvec3& to);

/// It stays over `area`, and has fewer than `places` only if it gets stuck.
Stroll strollFrom(const Terrain& terrain, const Aabb& area, const dvec3& eye, size_t places);

}  // namespace sightline
