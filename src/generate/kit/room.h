// Box-shaped rooms. Each owns its half of the walls, the floor and the ceiling, so that its convex hull is its box,
// the boxes of neighbours just touch, and every opening lies in a face that they share.
#pragma once

#include <string>
#include <vector>

#include "generate/kit/arch.h"
#include "geometry/aabb.h"

namespace sightline::generate {

struct Finish {
    vec3 colour{1};
    uint32_t material = kMatte;
};

/// A source of baked light. It shines through everything in its own room, and on nothing else.
struct Lamp {
    vec3 position{0};
    vec3 colour{1};
    float reach = 1;  ///< The distance at which it has faded to a quarter.
};

/// North is -z and east is +x.
enum class Wall : uint8_t { West, East, North, South };

inline int axisOf(Wall wall) {
    return wall == Wall::West || wall == Wall::East ? 0 : 2;
}

/// The wall's side of a box, along its axis.
inline float planeOf(const Aabb& box, Wall wall) {
    return (wall == Wall::West || wall == Wall::North ? box.min : box.max)[axisOf(wall)];
}

/// The arch is in the world's coordinates: its centre is an x or a z, and its heights are y.
struct Opening {
    Wall wall = Wall::North;
    Arch arch;
    bool niche = false;  ///< It stops short of the wall's far side, and so needs no portal.
};

inline constexpr float kNicheDepth = 0.8f;  ///< As a share of the room's part of the wall.

struct Room {
    std::string name;
    Aabb box;
    Finish walls;
    Finish floor;
    Finish ceiling;
    vec3 ambient{0.5f};
    std::vector<Lamp> lamps;
    std::vector<Opening> openings;
    std::vector<Aabb> furniture;  ///< What throws a contact shadow.
};

/// What the rooms of one building share. Lengths are in metres.
struct Construction {
    float wall = 0;         ///< Half a wall's thickness.
    float slab = 0;         ///< Half a floor's.
    float meshStep = 1;     ///< Between the vertices that hold the baked light.
    float textureSize = 1;  ///< Of one repeat.
    Finish exterior;

    Aabb interior(const Aabb& box) const {
        return {box.min + vec3(wall, slab, wall), box.max - vec3(wall, slab, wall)};
    }
};

/// The light that the room's lamps and its ambient give to a surface.
vec3 lightAt(const Room& room, const vec3& position, const vec3& normal);

/// The room's walls, floor and ceiling as one watertight solid, with the light baked in.
ModelMesh makeShell(const Room& room, const Construction& construction);

}  // namespace sightline::generate
