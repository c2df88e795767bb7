// Four vaulted walks around a garth, which is open to the sky and so part of the outside.
#include "generate/cathedral/furnishings.h"
#include "generate/cathedral/masonry.h"
#include "generate/cathedral/works.h"
#include "generate/kit/plants.h"

namespace sightline::generate {
namespace {

constexpr float kWalk = 5;  // The width of a walk, and the length of its bays.
constexpr vec2 kMin{15, 2 * kBay};
constexpr vec2 kMax{55, 2 * kBay + 6 * kWalk};
constexpr float kSpring = 2.75f;
constexpr Arch kArcade{0, 3.5f, 0.75f, kSpring, 2};

struct Walk {
    uint32_t room = 0;
    Wall garth = Wall::North;  ///< The side that the garth is on.
};

void addBays(Works& works, const Walk& walk, uint32_t tracery, uint32_t pier) {
    Building& building = works.building;
    const Aabb box = building.room(walk.room).box;
    const int along = 2 - axisOf(walk.garth);
    const int bays = static_cast<int>(box.size()[along] / kWalk);
    for (int bay = -1; bay <= bays; ++bay) {
        const mat4 wall = building.inside(walk.room, walk.garth, bayCentre(bay, box.min[along], kWalk));
        building.room(walk.room).lamps.push_back({wall * vec4(0, 2.2f, 0.3f, 1), {0.9f, 0.76f, 0.58f}, 3.1f});
        building.room(walk.room).lamps.push_back({wall * vec4(0, 0.7f, 1.6f, 1), {1.3f, 0.98f, 0.56f}, 1.5f});
    }
    const uint32_t vault = works.mesh(makeVault({kWalk, 2.6f, kWalk - 1}, 0.09f, rgb(0xf4e8d0)));
    for (int bay = 0; bay < bays; ++bay) {
        Arch arch = kArcade;
        arch.centre = bayCentre(bay, box.min[along], kWalk);
        const mat4 wall = building.inside(walk.room, walk.garth, arch.centre);
        building.place(walk.room, vault, wall * pose({0, kSpring, (kWalk - 1) / 2}));
        for (const Wall side : {walk.garth, opposite(walk.garth)}) {
            if (bay > 0) building.place(walk.room, pier, building.inside(walk.room, side, arch.centre - kWalk / 2));
        }
        if (along == 0 && (bay == 0 || bay == bays - 1)) {  // A corner, which leads to the next walk.
            works.addArchway(walk.room, walk.garth, {arch.centre, 3, 0, kSpring, 2});
            continue;
        }
        works.addArchway(walk.room, walk.garth, arch);
        building.place(walk.room, tracery, wall * pose({0, 0, -0.42f}));
    }
    works.addRoof(box, along, 2, 0.5f);
}

void plantGarth(Works& works) {
    const vec3 centre((kMin.x + kMax.x) / 2, -0.1f, (kMin.y + kMax.y) / 2);
    works.building.place(kNone, works.mesh(makeWell()), pose(centre));
    MeshBuilder garden("garden");
    garden.paint(rgb(0xb8a888)).block(vec3(0), {kMax.x - kMin.x - 2 * kWalk, 0.04f, 1.8f});
    garden.block(vec3(0), {1.8f, 0.05f, kMax.y - kMin.y - 2 * kWalk});
    for (const vec2& corner : regularPolygon(4, std::sqrt(2.0f))) {
        addFoliage(garden, fromPlan(corner * vec2(12, 7), 2.9f), {1.05f, 3.2f, 1.05f}, rgb(0x3c6c38), 60, works.random);
        for (const float x : {3.5f, 6.5f, 9.5f}) {
            const vec3 colour = rgb(x == 6.5f ? 0xc86888 : 0x588838);
            addFoliage(garden, fromPlan(corner * vec2(x, 2.2f), 0.45f), {0.9f, 0.6f, 0.7f}, colour, 20, works.random);
        }
    }
    works.building.place(kNone, works.mesh(garden.finish()), pose(centre));
}

}  // namespace

void buildCloister(Works& works) {
    const auto addWalk = [&](const std::string& name, const vec2& min, const vec2& max, Wall garth) {
        const uint32_t room = works.addRoom(name + "_walk", min, max, 0, 6, {0.13f, 0.12f, 0.13f});
        works.building.room(room).floor = {rgb(0xd8b498), works.ashlar};
        return Walk{room, garth};
    };
    const Walk walks[] = {addWalk("north", kMin, {kMax.x, kMin.y + kWalk}, Wall::South),
                          addWalk("south", {kMin.x, kMax.y - kWalk}, kMax, Wall::North),
                          addWalk("west", {kMin.x, kMin.y + kWalk}, {kMin.x + kWalk, kMax.y - kWalk}, Wall::East),
                          addWalk("east", {kMax.x - kWalk, kMin.y + kWalk}, {kMax.x, kMax.y - kWalk}, Wall::West)};
    const uint32_t tracery = works.mesh(makeWindow(kArcade, 4, kNone));
    const uint32_t pier = works.mesh(makePier(kSpring, 0.13f));
    for (const Walk& walk : walks) addBays(works, walk, tracery, pier);
    for (const float x : {kMin.x + kWalk / 2, kMax.x - kWalk / 2}) {
        works.addArchway(walks[0].room, Wall::North, {x, 3, 0, kSpring, 2});
    }
    plantGarth(works);
}

}  // namespace sightline::generate
