// A low hall of three aisles under the crossing and the choir, and the stairs down to it from the south transept.
#include "generate/cathedral/furnishings.h"
#include "generate/cathedral/masonry.h"
#include "generate/cathedral/works.h"

namespace sightline::generate {
namespace {

constexpr int kBays = 7;
constexpr float kBayLength = 5;
constexpr float kAisleWidth = 13.0f / 3;
constexpr float kColumnHeight = 2.25f;
constexpr vec3 kDarkness{0.03f, 0.034f, 0.055f};
constexpr vec3 kTorchlight{1, 0.58f, 0.24f};

void addStairs(Works& works) {
    constexpr int kSteps = 30;
    constexpr float kTread = 0.4f;
    constexpr float kLanding = 3;
    Building& building = works.building;
    const uint32_t room =
        works.addRoom("crypt_stairs", {kChoirStart, kBay}, {kEastEnd, 13}, kCryptFloor, 5.5f, kDarkness * 1.6f);
    const Aabb interior = building.interior(room);
    const auto treadAt = [&](int step) {
        return vec3(kChoirStart + kLanding + kTread * static_cast<float>(step), kCryptFloor * share(step, kSteps), 0);
    };
    const uint32_t candles = works.mesh(makeCandleStand());
    for (const int step : {0, 10, 20, kSteps}) {
        const vec3 foot = treadAt(step) + vec3(-kTread / 2, 0, kStairAxis + (step % 20 == 0 ? 2 : -2));
        building.room(room).lamps.push_back({foot + 1.6f * kUp, kTorchlight * 1.7f, 3.8f});
        building.place(room, candles, pose(foot));
    }
    MeshBuilder stairs("stairs");
    for (int step = 0; step < kSteps; ++step) {
        const vec3 edge = treadAt(step);
        stairs.paint(kLimestone * works.random.between(0.55f, 0.75f));
        stairs.box({step == 0 ? interior.min.x : treadAt(step - 1).x, kCryptFloor, interior.min.z},
                   {edge.x, edge.y, interior.max.z});
    }
    building.place(room, works.mesh(stairs.finish()), mat4(1));
    const uint32_t vault = works.mesh(makeVault({kBay, 2.3f, 5}, 0.11f, kLimestone * 1.1f));
    for (int bay = 0; bay < 3; ++bay)
        building.place(room, vault, pose({bayCentre(bay, kChoirStart), 2.5f, kStairAxis}));
    works.addWindow(room, Wall::East, {kStairAxis, 2.5f, -0.25f, 2.25f, 2}, 2);
    works.addArchway(room, Wall::West, {kStairAxis, 3, 0, 2.5f, 1.75f});
    works.addArchway(room, Wall::North, {kEastEnd - kBayLength / 2, 3, kCryptFloor, kCryptFloor + kColumnHeight, 1.5f});
    works.addRoof(building.room(room).box, 0, 1, 0);
}

}  // namespace

void buildCrypt(Works& works) {
    Building& building = works.building;
    const uint32_t crypt = works.addRoom("crypt", {kNaveEnd, -kBay}, {kEastEnd, kBay}, kCryptFloor, -0.5f, kDarkness);
    building.room(crypt).floor = {rgb(0xc8b8a4), works.ashlar};
    for (int bay = -1; bay <= kBays; ++bay) {
        for (const float z : {-3.4f, 3.4f}) {
            building.room(crypt).lamps.push_back(
                {{bayCentre(bay, kNaveEnd, kBayLength), kCryptFloor + 1.5f, z}, kTorchlight * 1.5f, 2.3f});
        }
    }
    building.room(crypt).lamps.push_back({{kNaveEnd + 2.5f, kCryptFloor + 2, 0}, {0.7f, 0.6f, 0.5f}, 1.6f});
    const uint32_t column = works.mesh(makeColumn(kColumnHeight));
    const uint32_t tomb = works.mesh(makeTomb());
    const uint32_t candles = works.mesh(makeCandleStand());
    for (const float side : {-1.0f, 0.0f, 1.0f}) {
        const uint32_t vault = works.mesh(makeVault({kBayLength, 2.1f, kAisleWidth}, 0.11f, rgb(0xe8d0b0)));
        for (int bay = kBays - 1; bay >= 0; --bay) {
            const vec3 centre(bayCentre(bay, kNaveEnd, kBayLength), kCryptFloor, side * kAisleWidth);
            building.place(crypt, vault, pose(centre + kColumnHeight * kUp));
            if (side == 0 || bay == kBays - 1) continue;
            for (const float z : {-0.5f, 0.45f}) {
                building.stand(crypt, column, pose(centre + vec3(kBayLength / 2, 0, side * z * kAisleWidth)));
            }
            building.stand(crypt, tomb, pose(centre + vec3(0, 0, side * 0.7f), side * kTurn / 4));
            building.place(crypt, candles, pose(centre - vec3(0, 0, side * 0.9f)));
        }
    }
    building.stand(crypt, works.mesh(makeAltar(rgb(0x683090))),
                   building.inside(crypt, Wall::West, 0, kCryptFloor) * pose({0, 0, 1}));
    addStairs(works);
}

}  // namespace sightline::generate
