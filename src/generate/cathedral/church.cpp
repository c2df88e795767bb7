#include "generate/cathedral/furnishings.h"
#include "generate/cathedral/masonry.h"
#include "generate/cathedral/works.h"

namespace sightline::generate {
namespace {

// The three storeys of the main vessels: arcade, triforium and clerestory.
constexpr float kAisleSpring = 7.5f;
constexpr float kAisleTop = 13.5f;
constexpr float kTriforium = 13;
constexpr float kHighSpring = 21;
constexpr float kHighRise = 8.2f;
constexpr float kHighTop = 30.5f;

constexpr vec3 kGloom{0.055f, 0.058f, 0.08f};
constexpr vec3 kDaylight{0.36f, 0.37f, 0.46f};
constexpr vec3 kCandlelight{1, 0.62f, 0.27f};

class ChurchBuilder {
public:
    explicit ChurchBuilder(Works& works) : works_(works), building_(works.building) {}

    void build() {
        addRooms();
        addLamps();
        addNave();
        addTransept();
        addChoir();
        addAisles();
        addChapels();
        addExterior();
    }

private:
    void addRooms() {
        nave_ = works_.addRoom("nave", {0, -kBay}, {kNaveEnd, kBay}, 0, kHighTop, kGloom);
        transept_ = works_.addRoom("transept", {kNaveEnd, -3 * kBay}, {kChoirStart, 3 * kBay}, 0, kHighTop, kGloom);
        choir_ = works_.addRoom("choir", {kChoirStart, -kBay}, {kEastEnd, kBay}, 0, kHighTop, kGloom);
        aisles_[0] = works_.addRoom("north_aisle", {0, -2 * kBay}, {kNaveEnd, -kBay}, 0, kAisleTop, kGloom);
        aisles_[1] = works_.addRoom("south_aisle", {0, kBay}, {kNaveEnd, 2 * kBay}, 0, kAisleTop, kGloom);
        for (int bay = 0; bay < kNaveBays; ++bay) {
            const float x = bayCentre(bay);
            chapels_[bay] = works_.addRoom("chapel_" + std::to_string(bay + 1), {x - kBay / 2, -20},
                                           {x + kBay / 2, -2 * kBay}, 0, 10.5f, kGloom);
        }
    }

    void light(uint32_t room, const vec3& position, const vec3& colour, float reach) {
        building_.room(room).lamps.push_back({position, colour, reach});
    }

    /// Daylight from the clerestory, candlelight below, and the colours that the glass throws on the floor.
    void lightHighBay(uint32_t room, const vec3& centre) {
        light(room, centre + 23.0f * kUp, kDaylight * 1.1f, 9);
        light(room, centre + 5.5f * kUp, kCandlelight * 1.1f, 6.2f);
        throwColours(room, centre + vec3(0, 0, -1));
    }

    void throwColours(uint32_t room, const vec3& centre) {
        for (const vec3& colour : {vec3(0.05f, 0.25f, 1), vec3(0.9f, 0.08f, 0.1f), vec3(0.8f, 0.6f, 0.1f)}) {
            const vec3 offset{works_.random.between(-2, 2), 0.6f, works_.random.between(-1, 1)};
            light(room, centre + offset, colour * 1.3f, 1.3f);
        }
    }

    void addLamps() {
        // One lamp more at each end keeps the first bay, whose light all bays share, as bright as the rest.
        for (int bay = -1; bay <= kNaveBays; ++bay) {
            const float x = bayCentre(bay);
            lightHighBay(nave_, {x, 0, 0});
            light(aisles_[0], {x, 5, -10}, kCandlelight * 0.6f + 0.06f, 5);
            light(aisles_[1], {x, 7, 11.5f}, kDaylight + 0.25f * kCandlelight, 5.5f);
            throwColours(aisles_[1], {x, 0, 10});
        }
        for (int bay = 0; bay < 6; ++bay) lightHighBay(transept_, {kNaveEnd + kBay, 0, bayCentre(bay, -3 * kBay)});
        for (int bay = 0; bay < 3; ++bay) lightHighBay(choir_, {bayCentre(bay, kChoirStart), 0, 0});
        light(choir_, {kEastEnd - 7, 4, 0}, kCandlelight * 1.2f, 4.5f);
        for (int bay = 0; bay < kNaveBays; ++bay) {
            light(chapels_[bay], {bayCentre(bay), 2.2f, -17.2f}, kCandlelight * 1.4f, 3.2f);
            light(chapels_[bay], {bayCentre(bay), 6.5f, -18}, {0.3f, 0.42f, 0.9f}, 4);
        }
    }

    void addUpperWall(uint32_t room, Wall wall, float centre, bool pierAfter) {
        building_.place(room, triforium_, building_.inside(room, wall, centre, kTriforium));
        works_.addWindow(room, wall, {centre, 4.4f, 17.6f, 23.2f, 3.6f}, 4);
        if (pierAfter) building_.stand(room, highPier_, building_.inside(room, wall, centre + kBay / 2));
    }

    void addRose(uint32_t room, Wall wall, float centre) {
        building_.place(room, rose_, building_.inside(room, wall, centre));
        building_.place(kNone, outerRose_, building_.outside(room, wall, centre));
    }

    void addNave() {
        const uint32_t chairs = works_.mesh(makeChairRow());
        const uint32_t banners[] = {works_.mesh(makeBanner(rgb(0xc02830))), works_.mesh(makeBanner(rgb(0x2848b0)))};
        for (int bay = 0; bay < kNaveBays; ++bay) {
            const float x = bayCentre(bay);
            building_.place(nave_, highVault_, pose({x, kHighSpring, 0}));
            for (const float z : {-3.3f, 3.3f}) {
                if (bay % 2 == 0) building_.place(nave_, chandelier_, pose({x, kHighSpring + kHighRise, z}));
            }
            for (const Wall wall : {Wall::North, Wall::South}) {
                works_.addArchway(nave_, wall, {x, 5, 0, kAisleSpring, 4});
                addUpperWall(nave_, wall, x, bay + 1 < kNaveBays);
                if (bay > 0) building_.place(nave_, banners[bay % 2], building_.inside(nave_, wall, x - kBay / 2, 12));
            }
            const bool crossWalk = bay == 0 || bay == 3 || bay == kNaveBays - 1;
            for (int row = 0; row < 7 && !crossWalk; ++row) {
                for (const float z : {-3.3f, 3.3f}) {
                    building_.stand(nave_, chairs, pose({bayCentre(row, x - kBay / 2, 1), 0, z}, kTurn / 4));
                }
            }
        }
        works_.addArchway(nave_, Wall::West, {0, 4, 0, 3.6f, 2.6f});
        works_.addArchway(nave_, Wall::East, {0, 11.5f, 0, kHighSpring, 6.6f});
        addRose(nave_, Wall::West, 0);
    }

    void addTransept() {
        const float x = kNaveEnd + kBay;
        building_.place(transept_, works_.mesh(makeVault({2 * kBay, kHighRise, 2 * kBay}, 0.22f, kWeb)),
                        pose({x, kHighSpring, 0}));
        for (const int bay : {0, 1, 4, 5}) {
            const float z = bayCentre(bay, -3 * kBay);
            building_.place(transept_, highVault_, pose({x, kHighSpring, z}, kTurn / 4));
            for (const Wall wall : {Wall::West, Wall::East}) addUpperWall(transept_, wall, z, bay % 4 == 0);
        }
        for (const Wall wall : {Wall::North, Wall::South}) {
            addRose(transept_, wall, x);
            building_.stand(transept_, works_.mesh(makeTomb()),
                            building_.inside(transept_, wall, x) * pose({0, 0, 2.5f}, kTurn / 4));
            for (const float side : {-4.0f, 4.0f}) {
                building_.stand(transept_, statue_,
                                building_.inside(transept_, wall, x + side) * pose({0, 0, 0.9f}, 0, vec3(1.5f)));
                building_.place(transept_, candles_,
                                building_.inside(transept_, wall, x + side / 2) * pose({0, 0, 2.5f}));
            }
        }
        works_.addArchway(transept_, Wall::East, {0, 11.5f, 0, kHighSpring, 6.6f});
    }

    void addChoir() {
        const uint32_t stalls = works_.mesh(makeChoirStalls());
        for (int bay = 0; bay < 3; ++bay) {
            const float x = bayCentre(bay, kChoirStart);
            building_.place(choir_, highVault_, pose({x, kHighSpring, 0}));
            for (const Wall wall : {Wall::North, Wall::South}) {
                addUpperWall(choir_, wall, x, bay < 2);
                works_.addWindow(choir_, wall, {x, 3.6f, 6.6f, 9, 2.8f}, 4);
                if (bay < 2) building_.stand(choir_, stalls, building_.inside(choir_, wall, x) * pose({0, 0, 1.6f}));
            }
        }
        addRose(choir_, Wall::East, 0);
        const mat4 east = building_.inside(choir_, Wall::East, 0);
        building_.stand(choir_, works_.mesh(makeAltar(rgb(0xb02028))),
                        east * pose({0, 0, 2.5f}, 0, vec3(2.2f, 2.2f, 1.6f)));
        for (const float side : {-5.0f, 5.0f})
            building_.stand(choir_, statue_, east * pose({side, 0, 1.5f}, 0, vec3(1.5f)));
    }

    void addAisles() {
        for (const Wall outer : {Wall::North, Wall::South}) {
            const uint32_t aisle = aisles_[outer == Wall::South ? 1 : 0];
            const float z = building_.room(aisle).box.centre().z;
            const uint32_t vault = works_.mesh(makeVault({kBay, 5.1f, kBay - 1}, 0.14f, kWeb));
            const uint32_t pier = works_.mesh(makePier(kAisleSpring, 0.24f));
            for (int bay = 0; bay < kNaveBays; ++bay) {
                const float x = bayCentre(bay);
                building_.place(aisle, vault, pose({x, kAisleSpring, z}));
                for (const Wall wall : {Wall::North, Wall::South}) {
                    if (bay > 0) building_.stand(aisle, pier, building_.inside(aisle, wall, x - kBay / 2));
                }
                if (outer == Wall::North) continue;
                works_.addWindow(aisle, outer, {x, 3.6f, 6.6f, 9, 2.8f}, 4);
                if (bay == 2 || bay == kNaveBays - 1) continue;  // The doors to the cloister.
                building_.place(aisle, triforium_,
                                building_.inside(aisle, outer, x, 1.2f) * pose(vec3(0), 0, vec3(0.95f)));
                building_.stand(aisle, statue_, building_.inside(aisle, outer, x) * pose({0, 0, 0.9f}));
            }
            works_.addArchway(aisle, Wall::East, {z, 4.5f, 0, 7, 3.8f});
        }
    }

    void addChapels() {
        const uint32_t vault = works_.mesh(makeVault({kBay, 4.2f, 5}, 0.11f, rgb(0x4060c0)));
        std::vector<uint32_t> altars;
        for (const uint32_t cloth : {0x287848, 0x683090, 0xb02028})
            altars.push_back(works_.mesh(makeAltar(rgb(cloth))));
        for (int bay = 0; bay < kNaveBays; ++bay) {
            const uint32_t chapel = chapels_[bay];
            const float x = bayCentre(bay);
            const mat4 north = building_.inside(chapel, Wall::North, x);
            building_.place(chapel, vault, pose({x, 5.5f, -17}));
            works_.addArchway(chapel, Wall::South, {x, 4.5f, 0, 5.5f, 3.2f});
            works_.addWindow(chapel, Wall::North, {x, 3.5f, 3.3f, 6.3f, 2.7f}, 4);
            building_.stand(chapel, works_.random.pick(altars), north * pose({0, 0, 1}));
            building_.stand(chapel, statue_, north * pose({2.3f, 0, 1}, -0.5f));
            building_.place(chapel, candles_, north * pose({-2.2f, 0, 2.6f}));
        }
    }

    void addExterior() {
        const auto box = [&](uint32_t room) { return building_.room(room).box; };
        works_.addRoof({box(nave_).min, box(choir_).max}, 0, 11, 0.5f);
        works_.addRoof(box(transept_), 2, 10.9f, 0.5f);
        works_.addRoof(box(aisles_[0]), 0, 3.4f, 1);
        works_.addRoof(box(aisles_[1]), 0, 3.4f, 0);
        works_.addRoof({box(chapels_.front()).min, box(chapels_.back()).max}, 0, 2.5f, 1);
        const uint32_t buttress = works_.mesh(makeFlyingButtress());
        for (int bay = 1; bay < kNaveBays; ++bay) {
            const float x = bayCentre(bay) - kBay / 2;
            building_.place(kNone, buttress, pose({x, 0, 2 * kBay + 0.5f}));
            building_.place(kNone, buttress,
                            pose({x, 4.5f, -2 * kBay - 0.5f}, kTurn / 2, {1, 0.85f, 1}) * pose({0, 1.1f, 0}));
        }
        MeshBuilder footing("footing");  // For the two buttresses that the cloister does not carry.
        footing.paint(kWeathered * 0.8f);
        for (const float x : {kBay, 2 * kBay}) footing.block({x, -0.5f, 2 * kBay + 1.1f}, {1.3f, 6.5f, 2.2f});
        building_.place(kNone, works_.mesh(footing.finish()), mat4(1));
        const uint32_t tower = works_.mesh(makeTower());
        for (const float z : {-11.5f, 11.5f}) building_.place(kNone, tower, pose({-5.2f, 0, z}));
        building_.place(kNone, tower, pose({kNaveEnd + kBay, 31, 0}, 0, vec3(0.5f)));
    }

    inline static const vec3 kWeb = rgb(0xf4e8d0);

    Works& works_;
    Building& building_;
    uint32_t nave_ = 0;
    uint32_t transept_ = 0;
    uint32_t choir_ = 0;
    std::array<uint32_t, 2> aisles_{};
    std::array<uint32_t, kNaveBays> chapels_{};

    uint32_t highVault_ = works_.mesh(makeVault({kBay, kHighRise, 2 * kBay - 1}, 0.2f, kWeb));
    uint32_t highPier_ = works_.mesh(makePier(kHighSpring, 0.34f));
    uint32_t triforium_ = works_.mesh(makeTriforium());
    uint32_t rose_ = works_.mesh(makeRoseWindow(works_.glass));
    uint32_t outerRose_ = works_.mesh(makeRoseWindow(kMatte));
    uint32_t chandelier_ = works_.mesh(makeChandelier(23));
    uint32_t statue_ = works_.mesh(makeStatue());
    uint32_t candles_ = works_.mesh(makeCandleStand());
};

}  // namespace

void buildChurch(Works& works) {
    ChurchBuilder(works).build();
}

}  // namespace sightline::generate
