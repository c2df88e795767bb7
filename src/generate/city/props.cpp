#include "generate/city/props.h"

#include "generate/city/plan.h"
#include "generate/kit/arch.h"

namespace sightline::generate {
namespace {

const vec3 kStone = rgb(0xe8dcc4);
const vec3 kCopper = rgb(0x549888);
const vec3 kGold = rgb(0xf0c050);
const vec3 kIron = rgb(0x28342f);
const vec3 kWindow = rgb(0x2c3c50);

void addColumn(MeshBuilder& mesh, const vec3& foot, float radius, float height) {
    mesh.lathe(foot,
               {{1.35f * radius, 0},
                {1.35f * radius, 0.5f * radius},
                {radius, 0.8f * radius},
                {0.84f * radius, height - 1.8f * radius},
                {1.3f * radius, height - 0.4f * radius}},
               10);
    mesh.block(foot + (height - 0.4f * radius) * kUp, radius * vec3(2.7f, 0.4f, 2.7f));
}

void addArchedWindow(MeshBuilder& mesh, const Arch& arch, const vec3& colour) {
    mesh.paint(colour).polygon(arch.outline(0.06f, 4));
    mesh.paint(kStone).tube(arch.outline(0.05f, 4), 0.1f * arch.width, 4);
}

void addDome(MeshBuilder& mesh, const vec3& foot, float radius, int ribs) {
    std::vector<vec2> profile(9);
    for (int i = 0; i < 9; ++i) profile[i] = radius * heading(kTurn * 0.228f * share(i, 8)) * vec2(1, 1.2f);
    mesh.paint(kCopper).lathe(foot, profile, 2 * ribs);
    mesh.paint(kCopper * 1.45f);
    for (int rib = 0; rib < ribs; ++rib) {
        std::vector<vec3> path(profile.size());
        const vec2 out = heading(kTurn * share(rib, ribs));
        for (size_t i = 0; i < path.size(); ++i) path[i] = foot + fromPlan(out * profile[i].x, profile[i].y);
        mesh.tube(path, 0.024f * radius, 4);
    }
    const vec3 top = foot + 1.16f * radius * kUp;
    const float lantern = 0.17f * radius;
    mesh.paint(kStone).lathe(top, {{1.3f * lantern, -0.3f}, {1.3f * lantern, 0.3f * lantern}, {0, 0.3f * lantern}}, 12);
    for (const vec2& at : regularPolygon(8, lantern))
        addColumn(mesh, top + fromPlan(at), 0.14f * lantern, 2.4f * lantern);
    mesh.paint(kWindow).lathe(top, {{0.7f * lantern, 0}, {0.7f * lantern, 2.4f * lantern}}, 8);
    mesh.paint(kGold).lathe(top + 2.4f * lantern * kUp,
                            {{0, 0}, {1.3f * lantern, 0}, {0.4f * lantern, lantern}, {0, 3.4f * lantern}}, 12);
}

/// On the wall z = 0.
void addPortico(MeshBuilder& mesh) {
    mesh.paint(kStone * 0.5f).panel({-6.2f, 1}, {6.2f, 15}, 0.03f, {0.2f, 0.22f, 0.3f});
    addArchedWindow(mesh, {0, 3.6f, 1, 7, 1.8f}, rgb(0x4a3020));
    mesh.paint(kStone);
    for (int i = 0; i < 6; ++i) addColumn(mesh, {glm::mix(-5.9f, 5.9f, share(i, 5)), 1, 4}, 0.62f, 14);
    mesh.ledge({-6.9f, 15}, {6.9f, 16.7f}, 4.9f);
    mesh.ledge({-7.3f, 16.7f}, {7.3f, 17.1f}, 5.4f);
    mesh.paint(kStone * 0.45f).prism({{-6.9f, 17.1f, 0}, {6.9f, 17.1f, 0}, {0, 20.4f, 0}}, {0, 0, 4.8f});
    mesh.paint(kStone);
    for (const float x : {-7.3f, 7.3f}) {
        mesh.prism({{x, 17.1f, 0}, {x, 17.6f, 0}, {0, 21, 0}, {0, 20.4f, 0}}, {0, 0, 5.4f});
    }
    mesh.paint(kGold).ball({0, 18.5f, 4.8f}, {0.9f, 0.9f, 0.25f}, 5);
}

void addWheels(MeshBuilder& mesh, float axle, float halfTrack) {
    for (const float x : {-axle, axle}) {
        for (const float side : {-1.0f, 1.0f}) {
            mesh.setFrame({{side, 0, 0, 0}, {0, 0, side, 0}, {0, -1, 0, 0}, {x, 0.33f, side * halfTrack, 1}});
            mesh.paint(rgb(0x1e1e20)).lathe(vec3(0), {{0, -0.2f}, {0.33f, -0.2f}, {0.33f, 0.02f}, {0.2f, 0.03f}}, 10);
            mesh.paint(rgb(0xc0c4c8)).lathe(vec3(0), {{0.2f, 0.03f}, {0, 0.06f}}, 10);
        }
    }
    mesh.setFrame(mat4(1));
}

}  // namespace

ModelMesh makeBasilica() {
    constexpr float kApothem = 23;
    MeshBuilder mesh("basilica");
    const std::vector<vec2> plan = regularPolygon(12, kApothem / std::cos(kTurn / 24));
    mesh.paint(kStone * 0.8f);
    for (int step = 0; step < 5; ++step) {
        const float outset = 7.5f - 0.5f * static_cast<float>(step);
        mesh.loft(plan, {{outset, share(step, 5)}, {outset, share(step + 1, 5)}});
    }
    mesh.paint(rgb(0xd0b490)).loft(plan, {{0, 0}, {0, 24}});
    mesh.paint(kStone).loft(plan, {{0.02f, 21.5f}, {0.8f, 22.2f}, {0.8f, 22.8f}});
    for (const float y : {3.6f, 16.2f}) mesh.loft(plan, {{0.02f, y}, {0.02f, y + 0.6f}});
    mesh.paint(kCopper).loft(plan, {{-0.6f, 24}, {-7, 27}});
    for (int side = 0; side < 12; ++side) {
        mesh.setFrame(pose(vec3(0), kTurn * share(side + 3, 12)) * pose({0, 0, kApothem}));
        if (side % 2 == 0) {
            addPortico(mesh);
            continue;
        }
        addArchedWindow(mesh, {0, 3.4f, 5, 13, 1.7f}, kWindow);
        for (const float x : {-4.0f, 4.0f}) mesh.ledge({x - 0.6f, 1}, {x + 0.6f, 21.5f}, 0.4f);
        mesh.lathe({0, 24, -3.4f}, {{2.9f, 0}, {2.9f, 4.4f}, {3.3f, 4.8f}, {0, 5}}, 12);
        addDome(mesh, {0, 28.8f, -3.4f}, 2.9f, 8);
    }
    mesh.setFrame(mat4(1));
    mesh.paint(kStone * 0.36f).lathe(vec3(0), {{0, 24}, {13, 24}, {13, 43}, {0, 43}}, 48);
    mesh.paint(kStone).lathe(vec3(0), {{16.2f, 24}, {16.2f, 30}, {13, 30}}, 48);
    mesh.lathe(vec3(0),
               {{13, 41},
                {15.8f, 41},
                {15.8f, 42.4f},
                {16.5f, 43},
                {16.5f, 43.4f},
                {14, 43.6f},
                {14, 47},
                {14.5f, 47.5f},
                {0, 47.5f}},
               48);
    for (const vec2& at : regularPolygon(24, 15)) addColumn(mesh, fromPlan(at, 30), 0.55f, 11);
    addDome(mesh, {0, 47.5f, 0}, 13.8f, 24);
    for (int side = 0; side < 24; ++side) {
        mesh.setFrame(pose(vec3(0), kTurn * share(side, 24)) * pose({0, 0, 13}));
        addArchedWindow(mesh, {0, 1.6f, 32, 38, 0.8f}, kWindow);
        mesh.paint(kWindow).panel({-0.6f, 44.6f}, {0.6f, 46.2f}, 1.05f);
    }
    mesh.darkenFoot(24, 0.75f);
    return mesh.finish();
}

ModelMesh makeClockTower() {
    constexpr float kHalf = 4;
    MeshBuilder mesh("clock tower");
    const std::vector<vec2> plan = regularPolygon(4, kHalf * std::sqrt(2.0f));
    mesh.paint(rgb(0xb86a4c)).loft(plan, {{0, -0.3f}, {0, 46}});
    mesh.paint(kStone).loft(plan, {{0.5f, -0.3f}, {0.5f, 1.2f}, {0.02f, 1.6f}});
    for (const float y : {27.0f, 36.0f, 45.5f}) mesh.loft(plan, {{0.1f, y}, {0.7f, y + 0.7f}, {0.7f, y + 1.1f}});
    mesh.paint(kCopper).loft(plan, {{0, 46.6f}, {-1.6f, 50}, {-3.95f, 63}});
    mesh.paint(kGold).ball({0, 63.3f, 0}, vec3(0.6f), 4);
    for (int side = 0; side < 4; ++side) {
        mesh.setFrame(pose(vec3(0), kTurn * share(side, 4)) * pose({0, 0, kHalf}));
        for (const float x : {-2.3f, 0.0f, 2.3f}) addArchedWindow(mesh, {x, 1.5f, 38, 43, 0.75f}, kWindow * 0.5f);
        for (const float y : {1.6f, 11.0f, 19.0f}) addArchedWindow(mesh, {0, 1.3f, y, y + 3, 0.65f}, kWindow);
        for (const float x : {-3.6f, 3.6f}) mesh.ledge({x - 0.4f, 1}, {x + 0.4f, 36}, 0.2f);
        mesh.paint(kGold).ball({0, 32, 0}, {2.8f, 2.8f, 0.15f}, 10);
        mesh.paint(rgb(0x24406c)).ball({0, 32, 0.1f}, {2.4f, 2.4f, 0.15f}, 10);
        mesh.paint(kGold).tube({{-1.2f, 32.8f, 0.35f}, {0, 32, 0.35f}, {1.5f, 33.5f, 0.35f}}, 0.13f, 4);
    }
    mesh.darkenFoot(24, 0.7f);
    return mesh.finish();
}

ModelMesh makeFountain() {
    MeshBuilder mesh("fountain");
    mesh.paint(kStone * 0.85f).lathe(vec3(0), {{4, 0}, {3.9f, 0.6f}, {4.1f, 0.8f}, {3.6f, 0.8f}, {3.6f, 0.5f}}, 24);
    mesh.lathe(vec3(0),
               {{0.8f, 0.5f},
                {0.4f, 1.1f},
                {0.4f, 1.7f},
                {1.8f, 2.3f},
                {1.8f, 2.45f},
                {0.3f, 2.4f},
                {0.2f, 3.4f},
                {0.9f, 3.8f},
                {0.15f, 3.85f},
                {0, 4.9f}},
               16);
    mesh.paint(rgb(0x5aa4b4)).lathe(vec3(0), {{3.6f, 0.55f}, {0, 0.55f}}, 24);
    mesh.paint(rgb(0xdcf0f8));
    for (const vec2& out : regularPolygon(10, 1)) {
        mesh.tube({fromPlan(out * 1.75f, 2.45f), fromPlan(out * 2.1f, 2.3f), fromPlan(out * 2.4f, 1.6f),
                   fromPlan(out * 2.55f, 0.55f)},
                  0.035f, 3);
    }
    mesh.darkenFoot(1, 0.65f);
    return mesh.finish();
}

ModelMesh makeBridge() {
    constexpr int kSegments = 14;
    constexpr float kHalfSpan = 9.6f;
    constexpr float kHalfWidth = 2.6f;
    const auto deck = [](float x) { return 1.5f * (1 - x * x / (kHalfSpan * kHalfSpan)); };
    const auto soffit = [](float x) { return kWaterLevel + 2.7f * std::sqrt(std::max(0.0f, 1 - x * x / 49)); };
    MeshBuilder mesh("bridge");
    for (int i = 0; i < kSegments; ++i) {
        const float a = kHalfSpan * (2 * share(i, kSegments) - 1);
        const float b = kHalfSpan * (2 * share(i + 1, kSegments) - 1);
        const auto slice = [&](float lowA, float lowB, float above, float z, float width) {
            mesh.prism({{a, lowA, z}, {b, lowB, z}, {b, deck(b) + above, z}, {a, deck(a) + above, z}}, {0, 0, width});
        };
        mesh.paint(kStone * (i % 2 == 0 ? 0.66f : 0.72f));
        slice(soffit(a), soffit(b), 0, -kHalfWidth, 2 * kHalfWidth);
        mesh.paint(kStone);
        for (const float z : {-kHalfWidth, kHalfWidth - 0.3f}) {
            slice(deck(a) + 0.85f, deck(b) + 0.85f, 1.02f, z, 0.3f);
            for (const float along : {0.17f, 0.5f, 0.83f}) {
                const float x = glm::mix(a, b, along);
                mesh.lathe({x, deck(x) - 0.05f, z + 0.15f}, {{0.07f, 0}, {0.12f, 0.3f}, {0.06f, 0.95f}}, 5);
            }
        }
    }
    return mesh.finish();
}

ModelMesh makeBoat(const vec3& colour) {
    const std::vector<vec2> plan{{-4, -0.9f},  {1.6f, -1.2f}, {3.4f, -0.7f}, {4.5f, 0},
                                 {3.4f, 0.7f}, {1.6f, 1.2f},  {-4, 0.9f}};
    MeshBuilder mesh("boat");
    mesh.paint(colour).loft(plan, {{-0.25f, -0.2f}, {0, 0.6f}});
    mesh.paint(rgb(0xc09a68)).loft(plan, {{0.05f, 0.6f}, {0.05f, 0.7f}});
    mesh.paint(kWindow).block({-0.8f, 0.7f, 0}, {3.4f, 0.75f, 1.4f});
    mesh.paint(kStone).cushion({-2.7f, 1.45f, -0.82f}, {1.1f, 1.62f, 0.82f}, 0.06f);
    for (int i = 0; i < 5; ++i) mesh.block({glm::mix(-2.5f, 0.9f, share(i, 4)), 0.7f, 0}, {0.2f, 0.75f, 1.46f});
    return mesh.finish();
}

ModelMesh makeCar(const vec3& colour, bool van) {
    const float tail = van ? -2.0f : -1.55f;
    const float roof = van ? 1.85f : 1.4f;
    MeshBuilder mesh(van ? "van" : "car");
    mesh.paint(colour).cushion({-2.1f, 0.24f, -0.86f}, {2.1f, 0.92f, 0.86f}, 0.16f);
    mesh.cushion({tail + 0.3f, roof - 0.04f, -0.76f}, {0.52f, roof + 0.07f, 0.76f}, 0.05f);
    for (const float z : {-0.73f, 0.73f}) {
        mesh.tube({{tail, 0.88f, z}, {tail + 0.38f, roof, z}}, 0.06f, 4);
        mesh.tube({{1.1f, 0.88f, z}, {0.45f, roof, z}}, 0.045f, 4);
        mesh.tube({{-0.35f, 0.88f, z}, {-0.35f, roof, z}}, 0.05f, 4);
    }
    mesh.paint(rgb(0x40566c));
    mesh.prism({{tail, 0.9f, -0.73f}, {1.1f, 0.9f, -0.73f}, {0.45f, roof, -0.73f}, {tail + 0.38f, roof, -0.73f}},
               {0, 0, 1.46f});
    for (const float z : {-0.55f, 0.55f}) {
        mesh.paint(rgb(0xfff6dc)).block({2.08f, 0.6f, z}, {0.08f, 0.14f, 0.3f});
        mesh.paint(rgb(0xc02018)).block({-2.08f, 0.62f, z}, {0.08f, 0.12f, 0.3f});
    }
    mesh.paint(rgb(0x303236)).block({0, 0.28f, 0}, {4.3f, 0.17f, 1.45f});
    addWheels(mesh, 1.3f, 0.86f);
    mesh.darkenFoot(0.9f, 0.45f);
    return mesh.finish();
}

ModelMesh makeTram() {
    MeshBuilder mesh("tram");
    mesh.paint(rgb(0xc8342c)).cushion({-5.5f, 0.35f, -1.15f}, {5.5f, 1.6f, 1.15f}, 0.2f);
    mesh.paint(rgb(0x40566c)).cushion({-5.38f, 1.3f, -1.06f}, {5.38f, 2.9f, 1.06f}, 0.2f);
    mesh.paint(rgb(0xf4ead0)).cushion({-5.55f, 2.6f, -1.17f}, {5.55f, 3.15f, 1.17f}, 0.22f);
    for (int i = 0; i <= 8; ++i) mesh.block({glm::mix(-5.1f, 5.1f, share(i, 8)), 1.55f, 0}, {0.2f, 1.2f, 2.2f});
    for (const float z : {-0.45f, 0.45f}) mesh.block({0, 1.55f, z}, {10.84f, 1.1f, 0.08f});
    for (const float x : {-5.5f, 5.5f}) mesh.ball({x, 1, 0}, {0.08f, 0.17f, 0.17f}, 4);
    mesh.paint(kIron).tube({{-1, 3.1f, 0}, {0.4f, 3.9f, 0}, {-0.6f, 4.7f, 0}}, 0.04f, 4);
    addWheels(mesh, 3, 0.85f);
    mesh.darkenFoot(1.2f, 0.5f);
    return mesh.finish();
}

ModelMesh makePedestrian(const vec3& coat, Random& random) {
    constexpr uint32_t kSkin[] = {0xe8bc98, 0xc89068, 0x8c5c40};
    constexpr uint32_t kHair[] = {0x30241c, 0x6c4424, 0xb89858};
    MeshBuilder mesh("pedestrian");
    const float stride = random.between(0.08f, 0.26f);
    for (const float side : {-1.0f, 1.0f}) {
        const vec3 heel(side * stride, 0.04f, side * 0.09f);
        mesh.paint(rgb(0x343c50)).tube({heel, {0.6f * heel.x + 0.04f, 0.5f, heel.z}, {0, 0.95f, heel.z}}, 0.072f, 5);
        mesh.ball(heel + vec3(0.05f, 0.01f, 0), {0.14f, 0.06f, 0.075f}, 2);
        const vec3 hand(-0.8f * heel.x, 0.86f, side * 0.26f);
        mesh.paint(coat * 0.8f).tube({hand, {0, 1.42f, side * 0.19f}}, 0.052f, 4);
        mesh.ball(hand, vec3(0.055f), 2);
    }
    mesh.paint(coat).cushion({-0.13f, 0.78f, -0.21f}, {0.13f, 1.5f, 0.21f}, 0.09f);
    mesh.paint(rgb(random.pick(kSkin))).ball({0.02f, 1.62f, 0}, {0.1f, 0.125f, 0.09f}, 4);
    mesh.paint(rgb(random.pick(kHair))).ball({-0.015f, 1.67f, 0}, vec3(0.11f), 3);
    return mesh.finish();
}

ModelMesh makeStreetLamp() {
    MeshBuilder mesh("street lamp");
    mesh.paint(kIron).lathe(vec3(0), {{0.19f, 0}, {0.14f, 0.8f}, {0.07f, 1.1f}, {0.045f, 4}, {0.15f, 4.2f}}, 6);
    mesh.lathe(vec3(0), {{0, 4.7f}, {0.33f, 4.7f}, {0.07f, 4.95f}, {0, 5.25f}}, 6);
    mesh.tube({{-0.35f, 3.8f, 0}, {0.35f, 3.8f, 0}}, 0.025f, 3);
    mesh.paint(rgb(0xfff4d4)).lathe(vec3(0), {{0.14f, 4.2f}, {0.26f, 4.7f}}, 6);
    return mesh.finish();
}

ModelMesh makeBench() {
    MeshBuilder mesh("bench");
    mesh.paint(rgb(0x9a6a3c));
    for (const float step : {0.0f, 0.16f, 0.32f}) {
        mesh.block({0, 0.42f, step - 0.12f}, {1.9f, 0.04f, 0.13f});
        mesh.block({0, 0.52f + step, -0.24f}, {1.9f, 0.12f, 0.04f});
    }
    mesh.paint(kIron);
    for (const float x : {-0.8f, 0.8f}) {
        mesh.block({x, 0, -0.28f}, {0.06f, 0.95f, 0.05f});
        mesh.block({x, 0, 0}, {0.06f, 0.42f, 0.44f});
    }
    return mesh.finish();
}

ModelMesh makeStall(const vec3& colour) {
    constexpr uint32_t kProduce[] = {0xd84028, 0xf0a020, 0x70a838, 0xe8d048};
    MeshBuilder mesh("market stall");
    mesh.paint(rgb(0x9a7248)).block(vec3(0), {3, 0.85f, 1.5f});
    for (const vec2& at : regularPolygon(4, 1)) mesh.block(fromPlan(at * vec2(2.2f, 1.3f)), {0.07f, 2.3f, 0.07f});
    for (int i = 0; i < 8; ++i) {
        const float x = glm::mix(-1.8f, 1.8f, share(i, 8));
        mesh.paint(i % 2 == 0 ? colour : kStone).prism({{x, 2.3f, -1.3f}, {x, 2.3f, 1.3f}, {x, 3, 0}}, {0.45f, 0, 0});
        if (i % 2 == 1) mesh.paint(rgb(kProduce[i / 2])).ball({0.8f * x, 0.88f, 0}, {0.33f, 0.22f, 0.62f}, 3);
    }
    mesh.darkenFoot(1.5f, 0.55f);
    return mesh.finish();
}

}  // namespace sightline::generate
