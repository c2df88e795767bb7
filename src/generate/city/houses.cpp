#include "generate/city/houses.h"

#include "generate/kit/arch.h"

namespace sightline::generate {
namespace {

constexpr float kShopHeight = 4.3f;
constexpr float kStoreyHeight = 3.2f;
constexpr float kFooting = -0.3f;  // Below the pavement, so that no light shows under a wall.

struct Design {
    HouseStyle style = HouseStyle::Mansard;
    int storeys = 0;  ///< Above the shops.
    vec3 wall{0};
    vec3 trim{0};
    vec3 roof{0};
    vec3 woodwork{0};
    vec3 awning{0};
    bool shops = false;
    bool pediments = false;

    float floorOf(int storey) const { return kShopHeight + kStoreyHeight * static_cast<float>(storey); }
    float eaves() const { return floorOf(storeys) + 0.5f; }
};

Design chooseDesign(HouseStyle style, Random& random) {
    constexpr uint32_t kWalls[3][7] = {{0xecd8b0, 0xe8c89c, 0xf0e0c4, 0xdcb890, 0xecc0a4, 0xd8d0bc, 0xf0d494},
                                       {0xe8b868, 0xdd9268, 0xeed8a4, 0xd9a090, 0xb4c4ac, 0xf0e2cc, 0xa9bfd0},
                                       {0xa8563e, 0x8c4a3a, 0xc47a4c, 0x5f7f90, 0xe2c070, 0x6e5148, 0xe4d8c4}};
    constexpr uint32_t kSlates[] = {0x59647a, 0x667284, 0x505866};
    constexpr uint32_t kTiles[] = {0xb85c3a, 0xc46e44, 0xa04c34, 0xb06848};
    constexpr uint32_t kWoodwork[] = {0x2f5d4c, 0x35587a, 0x7a3028, 0x50705a, 0x5a4030, 0x2c3c50};
    constexpr uint32_t kAwnings[] = {0xb5322c, 0x2a6a50, 0x2a4f86, 0xd99a2b, 0x7c2840};
    const bool mansard = style == HouseStyle::Mansard;
    return {.style = style,
            .storeys = (mansard ? 4 : 3) + random.below(2),
            .wall = rgb(random.pick(kWalls[static_cast<int>(style)])) * random.between(0.9f, 1.05f),
            .trim = rgb(0xf6efe0),
            .roof = rgb(mansard ? random.pick(kSlates) : random.pick(kTiles)),
            .woodwork = rgb(random.pick(kWoodwork)),
            .awning = rgb(random.pick(kAwnings)),
            .shops = random.chance(mansard ? 0.85f : 0.5f),
            .pediments = random.chance(0.6f)};
}

/// The shade that something jutting out at `top` throws on the wall.
void addDropShadow(MeshBuilder& mesh, const vec3& wall, float halfWidth, float top, float length) {
    mesh.paint(wall).panel({-halfWidth, top - length}, {halfWidth, top}, 0.015f, {0.42f, 0.44f, 0.52f});
}

/// Opaque panes that mirror more or less of the sky, and darken under the lintel as if set back.
void addGlazing(MeshBuilder& mesh, const Design& design, const vec2& min, const vec2& max, Random& random) {
    const vec3 glass = glm::mix(rgb(0x34465a), rgb(0x86a6c4), random.unit() * 0.8f);
    mesh.paint(glass).panel(min, max, 0.03f, vec3(0.25f));
    const float middle = (min.x + max.x) / 2;
    const float transom = glm::mix(min.y, max.y, 0.7f);
    mesh.paint(design.trim).panel({middle - 0.035f, min.y}, {middle + 0.035f, transom}, 0.05f);
    mesh.panel({min.x, transom}, {max.x, transom + 0.07f}, 0.05f);
}

void addBalcony(MeshBuilder& mesh, const Design& design, float halfWidth, float floor) {
    constexpr float kReach = 0.65f;
    addDropShadow(mesh, design.wall, halfWidth, floor - 0.1f, 0.55f);
    mesh.paint(design.trim).ledge({-halfWidth, floor - 0.1f}, {halfWidth, floor + 0.08f}, kReach + 0.06f);
    for (const float x : {-0.9f, 0.9f}) mesh.ledge({x - 0.09f, floor - 0.42f}, {x + 0.09f, floor - 0.1f}, 0.4f);
    const float end = halfWidth - 0.03f;
    const float rail = floor + 1;
    mesh.paint(rgb(0x2b2f36));
    mesh.tube({{-end, rail, 0}, {-end, rail, kReach}, {end, rail, kReach}, {end, rail, 0}}, 0.04f, 3);
    const int bars = static_cast<int>(halfWidth * 6);
    for (int i = 0; i <= bars; ++i) {
        const float x = glm::mix(-end, end, share(i, bars));
        mesh.tube({{x, floor, kReach}, {x, rail, kReach}}, 0.024f, 3);
    }
}

void addWindow(MeshBuilder& mesh, const Design& design, int storey, Random& random) {
    const float floor = design.floorOf(storey);
    const bool balcony = design.style == HouseStyle::Mansard && (storey == 1 || storey == design.storeys - 1);
    const float half = design.style == HouseStyle::Gabled ? 0.78f : 0.6f;
    const float sill = floor + (balcony ? 0.1f : 0.75f);
    const float head = floor + 2.5f;
    addGlazing(mesh, design, {-half, sill}, {half, head}, random);
    mesh.paint(design.trim);
    for (const float side : {-1.0f, 1.0f}) mesh.ledge({side * half, sill}, {side * (half + 0.15f), head}, 0.11f);
    mesh.ledge({-half - 0.2f, head}, {half + 0.2f, head + 0.18f}, 0.17f);
    if (design.pediments && storey == 0) {
        const float base = head + 0.18f;
        mesh.prism({{-half - 0.32f, base, 0}, {half + 0.32f, base, 0}, {0, base + 0.36f, 0}}, {0, 0, 0.26f});
    }
    if (balcony) {
        addBalcony(mesh, design, 1.2f, floor);
        return;
    }
    mesh.ledge({-half - 0.24f, sill - 0.12f}, {half + 0.24f, sill}, 0.22f);
    addDropShadow(mesh, design.wall, half + 0.22f, sill - 0.12f, 0.4f);
    if (design.style == HouseStyle::Shuttered) {
        mesh.paint(design.woodwork * 1.5f);
        for (const float side : {-1.0f, 1.0f}) mesh.ledge({side * 0.77f, sill}, {side * 1.27f, head}, 0.06f);
    }
    if (storey < 3 && random.chance(0.22f)) {
        constexpr uint32_t kFlowers[] = {0xd8383c, 0xe87aa0, 0xf0c840};
        mesh.paint(rgb(0x4a7a34)).ball({0, sill + 0.1f, 0.25f}, {half + 0.1f, 0.2f, 0.2f}, 3);
        mesh.paint(rgb(random.pick(kFlowers)));
        for (const float x : {-0.36f, 0.0f, 0.36f}) mesh.ball({x, sill + 0.22f, 0.32f}, vec3(0.15f), 2);
    }
}

void addShop(MeshBuilder& mesh, const Design& design, bool awning) {
    mesh.paint(rgb(0x8a7a5c)).panel({-1.15f, 0.75f}, {1.15f, 3.1f}, 0.04f, {0.1f, 0.16f, 0.3f});
    mesh.paint(design.woodwork).ledge({-1.15f, kFooting}, {1.15f, 0.75f}, 0.1f);
    for (const float side : {-1.0f, 1.0f}) mesh.ledge({side * 1.15f, kFooting}, {side * 1.4f, 3.1f}, 0.16f);
    for (const float x : {-0.4f, 0.4f}) mesh.panel({x - 0.03f, 0.75f}, {x + 0.03f, 3.1f}, 0.07f);
    mesh.ledge({-1.45f, 3.1f}, {1.45f, 3.75f}, 0.2f);
    mesh.paint(rgb(0xe0c070)).panel({-0.8f, 3.38f}, {0.8f, 3.52f}, 0.22f);
    constexpr int kStripes = 7;
    for (int i = 0; i < kStripes && awning; ++i) {
        const float left = glm::mix(-1.4f, 1.4f, share(i, kStripes));
        const float right = glm::mix(-1.4f, 1.4f, share(i + 1, kStripes));
        const vec3 cloth = i % 2 == 0 || design.pediments ? design.awning : design.trim;
        mesh.paint(cloth).polygon({{left, 2.7f, 1.4f}, {right, 2.7f, 1.4f}, {right, 3.3f, 0.2f}, {left, 3.3f, 0.2f}});
        mesh.panel({left, 2.5f}, {right, 2.7f}, 1.4f);
        mesh.polygon({{left, 3.3f, 0.2f}, {right, 3.3f, 0.2f}, {right, 2.5f, 1.4f}, {left, 2.5f, 1.4f}});
    }
}

void addArchway(MeshBuilder& mesh, const Design& design, bool door) {
    const Arch arch{0, 1.6f, door ? 0.0f : 1.1f, 2.6f, 0.8f};
    mesh.paint(door ? design.woodwork : rgb(0x34465a)).polygon(arch.outline(0.03f, 3));
    mesh.paint(design.trim).tube(arch.outline(0.03f, 3), 0.13f, 4);
    mesh.panel({-0.8f, 2.55f}, {0.8f, 2.64f}, 0.06f);
    mesh.ledge({-1, door ? kFooting : 0.95f}, {1, door ? 0.3f : 1.1f}, 0.25f);
    if (door) mesh.paint(design.woodwork * 0.3f);
    mesh.panel({-0.03f, arch.sill}, {0.03f, 2.55f}, 0.06f);
}

void addDormer(MeshBuilder& mesh, const Design& design, Random& random) {
    const float foot = design.eaves() + 0.45f;
    const mat4 frame = mesh.frame();
    mesh.setFrame(frame * pose({0, foot, design.style == HouseStyle::Mansard ? -0.15f : -0.7f}));
    mesh.paint(design.trim).box({-0.6f, 0, -2.4f}, {0.6f, 1.55f, 0});
    mesh.paint(design.roof * 0.8f);
    mesh.prism({{-0.78f, 1.55f, 0.14f}, {0.78f, 1.55f, 0.14f}, {0, 2.05f, 0.14f}}, {0, 0, -3.2f});
    addGlazing(mesh, design, {-0.42f, 0.25f}, {0.42f, 1.4f}, random);
    mesh.setFrame(frame);
}

/// One upright strip of a street front, centred on the frame's origin.
void addBay(MeshBuilder& mesh, const Design& design, bool door, bool awning, Random& random) {
    if (design.shops && !door) {
        addShop(mesh, design, awning);
    } else {
        addArchway(mesh, design, door);
    }
    for (int storey = 0; storey < design.storeys; ++storey) addWindow(mesh, design, storey, random);
    if (design.style == HouseStyle::Gabled) return;
    mesh.paint(design.trim);
    for (const float x : {-1.03f, 0.0f, 1.03f}) {
        mesh.ledge({x - 0.11f, design.eaves() - 0.55f}, {x + 0.11f, design.eaves() - 0.25f}, 0.4f);
    }
}

void addRearBay(MeshBuilder& mesh, const Design& design, Random& random) {
    addArchway(mesh, design, false);
    for (int storey = 0; storey < design.storeys; ++storey) addWindow(mesh, design, storey, random);
}

/// Dressed stones, long and short by turns, up both edges of a front.
void addQuoins(MeshBuilder& mesh, const Design& design, float half) {
    constexpr float kCourse = 0.53f;
    const int courses = static_cast<int>((design.eaves() - kShopHeight) / kCourse) - 1;
    mesh.paint(glm::mix(design.wall, design.trim, 0.7f));
    for (int course = 0; course < courses; ++course) {
        const float y = kShopHeight + kCourse * static_cast<float>(course);
        const float length = (course % 2 == 0 ? 1 : 0.6f) * (design.style == HouseStyle::Gabled ? 0.48f : 0.27f);
        for (const float side : {-1.0f, 1.0f}) mesh.ledge({side * half, y}, {side * (half - length), y + 0.47f}, 0.05f);
    }
}

void addChimney(MeshBuilder& mesh, const vec3& foot, float height) {
    mesh.paint(rgb(0xb89878)).block(foot, {0.7f, height, 1.6f});
    mesh.paint(rgb(0xd8ccb4)).block(foot + height * kUp, {0.9f, 0.15f, 1.8f});
    mesh.paint(rgb(0xb86038));
    for (const float z : {-0.5f, 0.0f, 0.5f}) {
        mesh.lathe(foot + vec3(0, height, z), {{0.17f, 0}, {0.12f, 0.75f}, {0, 0.75f}}, 5);
    }
}

/// Courses of tiles or slates that lie on the slope from `low` to `high`, each a little different in colour.
void addCourses(MeshBuilder& mesh, const vec3& colour, const vec3& low, const vec3& high, const vec3& along,
                Random& random) {
    const int courses = static_cast<int>(glm::distance(low, high) / 0.7f);
    const vec3 lift = 0.04f * glm::normalize(glm::cross(along, high - low));
    for (int i = 0; i < courses; ++i) {
        const vec3 a = glm::mix(low, high, share(i, courses)) + lift;
        const vec3 b = glm::mix(low, high, share(i + 1, courses)) + lift;
        mesh.paint(colour * random.between(0.95f, 1.2f)).polygon({a, a + along, b + along, b});
        for (size_t top = 1; top <= 2; ++top)
            mesh.vertices()[mesh.vertices().size() - top].colour *= vec4(vec3(0.72f), 1);
    }
}

void addLongRoof(MeshBuilder& mesh, const Design& design, float half, Random& random) {
    const float eaves = design.eaves();
    const bool mansard = design.style == HouseStyle::Mansard;
    const vec3 low(-half, eaves, mansard ? 0.1f : 0.6f);
    const vec3 ridge(-half, eaves + (mansard ? 4.3f : 3.9f), -kHouseDepth / 2);
    const vec3 knee = mansard ? vec3(-half, eaves + 3, -1.3f) : (low + ridge) * 0.5f;
    const auto behind = [](const vec3& p) { return vec3(p.x, p.y, -kHouseDepth - p.z); };
    const vec3 along(2 * half, 0, 0);
    mesh.paint(design.wall * 0.85f).prism({low, knee, ridge, behind(knee), behind(low)}, along);
    for (const float yaw : {0.0f, kTurn / 2}) {
        mesh.setFrame(pose({0, 0, yaw == 0 ? 0 : -kHouseDepth}, yaw));
        addCourses(mesh, design.roof, low, knee, along, random);
        addCourses(mesh, design.roof * (mansard ? 1.35f : 1), knee, ridge, along, random);
        addDropShadow(mesh, design.wall, half, eaves - 0.25f, 0.7f);
        mesh.paint(design.trim).ledge({-half, eaves - 0.25f}, {half, eaves - 0.01f}, 0.55f);
    }
    mesh.setFrame(mat4(1));
    addChimney(mesh, {half - 0.7f, eaves + 2, -4}, 3);
    if (mansard) addChimney(mesh, {0.7f - half, eaves + 2, -7.5f}, 3.2f);
}

void addGabledRoof(MeshBuilder& mesh, const Design& design, float half, Random& random) {
    const float eaves = design.eaves();
    const float rise = std::min(half * 1.25f, 6.5f);
    const vec3 ridge(0, eaves + rise, -0.4f);
    const vec3 along(0, 0, 0.4f - kHouseDepth);
    mesh.paint(design.wall).prism({{-half, eaves, -0.4f}, {half, eaves, -0.4f}, ridge}, along);
    addCourses(mesh, design.roof, {half, eaves, -0.4f}, ridge, along, random);
    addCourses(mesh, design.roof, vec3(-half, eaves, -0.4f) + along, ridge + along, -along, random);
    constexpr int kSteps = 5;
    for (int i = 0; i < kSteps; ++i) {
        const float width = 2 * half * (1 - 0.97f * share(i, kSteps));
        const float foot = eaves + (rise + 0.6f) * share(i, kSteps);
        const float height = (rise + 0.6f) / kSteps;
        mesh.paint(design.wall).block({0, foot, -0.2f}, {width, height, 0.4f});
        mesh.paint(design.trim);
        for (const float side : {-1.0f, 1.0f}) {
            const float inner = i + 1 < kSteps ? width / 2 - half / kSteps : 0;
            mesh.box({side * inner, foot + height, -0.46f}, {side * width / 2, foot + height + 0.16f, 0.1f});
        }
    }
    mesh.paint(design.trim).ledge({-0.7f, eaves + 0.35f}, {0.7f, eaves + 2.25f}, 0.02f);
    addGlazing(mesh, design, {-0.55f, eaves + 0.5f}, {0.55f, eaves + 2.1f}, random);
    addChimney(mesh, {half / 2, eaves, -7}, rise);
}

/// Streets hide more of the sky the lower one goes, and undersides see none.
ModelMesh finishHouse(MeshBuilder& mesh, const Design& design) {
    mesh.darkenFoot(design.eaves(), 0.72f);
    for (ModelVertex& v : mesh.vertices()) v.colour *= vec4(vec3(1 + 0.45f * std::min(v.normal.y, 0.0f)), 1);
    return mesh.finish();
}

}  // namespace

ModelMesh makeHouse(HouseStyle style, int bays, Random& random) {
    const Design design = chooseDesign(style, random);
    const float half = kBayWidth * static_cast<float>(bays) / 2;
    MeshBuilder mesh("house");
    mesh.paint(design.wall).box({-half, kFooting, -kHouseDepth}, {half, design.eaves(), 0});
    mesh.paint(design.trim).ledge({-half, kShopHeight - 0.3f}, {half, kShopHeight - 0.05f}, 0.18f);
    addDropShadow(mesh, design.wall, half, kShopHeight - 0.3f, 0.5f);
    mesh.paint(rgb(0x9a9488)).ledge({-half, kFooting}, {half, 0.7f}, 0.02f);
    mesh.paint(rgb(0x5a6068)).tube({{half - 0.1f, 0, 0.1f}, {half - 0.1f, design.eaves() - 0.3f, 0.1f}}, 0.06f, 4);
    addQuoins(mesh, design, half);
    const int door = random.below(bays);
    const bool awnings = random.chance(0.65f);
    for (int bay = 0; bay < bays; ++bay) {
        const float x = glm::mix(-half, half, share(2 * bay + 1, 2 * bays));
        mesh.setFrame(pose({x, 0, 0}));
        addBay(mesh, design, bay == door, awnings, random);
        if (style == HouseStyle::Mansard || (style == HouseStyle::Shuttered && bay % 2 == 1)) {
            addDormer(mesh, design, random);
        }
        mesh.setFrame(pose({x, 0, -kHouseDepth}, kTurn / 2));
        addRearBay(mesh, design, random);
    }
    mesh.setFrame(mat4(1));
    if (style == HouseStyle::Gabled) {
        addGabledRoof(mesh, design, half, random);
    } else {
        addLongRoof(mesh, design, half, random);
    }
    return finishHouse(mesh, design);
}

ModelMesh makeCornerHouse(HouseStyle style, bool domed, Random& random) {
    constexpr int kSides = 12;
    Design design = chooseDesign(style, random);
    design.storeys = style == HouseStyle::Mansard ? 5 : 4;
    const float eaves = design.eaves();
    const std::vector<vec2> plan = regularPolygon(kSides, kCornerRadius / std::cos(kTurn / (2 * kSides)));
    MeshBuilder mesh("corner house");
    mesh.paint(design.wall).loft(plan, {{0, kFooting}, {0, eaves}});
    mesh.paint(design.trim).loft(plan, {{0.18f, kShopHeight - 0.3f}, {0.18f, kShopHeight - 0.05f}});
    mesh.loft(plan, {{0.5f, eaves - 0.25f}, {0.62f, eaves + 0.1f}});
    if (domed) {
        mesh.paint(rgb(random.chance(0.5f) ? 0x6aa894 : 0x5c687c));
        mesh.loft(
            plan,
            {{-0.1f, eaves}, {-0.5f, eaves + 2.6f}, {-1.6f, eaves + 4.8f}, {-3.2f, eaves + 6.3f}, {-4.9f, eaves + 7}});
        mesh.lathe({0, eaves + 8.8f, 0}, {{0, 0}, {1.1f, 0}, {0.3f, 1}, {0, 3.6f}}, 8);
        mesh.paint(design.trim).lathe({0, eaves + 7, 0}, {{0.8f, 0}, {0.8f, 1.8f}}, 8);
    } else if (style == HouseStyle::Mansard) {
        mesh.paint(design.roof).loft(plan, {{0, eaves}, {-1.3f, eaves + 3.2f}, {-5.6f, eaves + 4.7f}});
    } else {
        mesh.paint(design.roof).loft(plan, {{0.7f, eaves + 0.1f}, {-5.7f, eaves + 4.4f}});
    }
    for (int side = -2; side <= 2; ++side) {
        mesh.setFrame(pose(vec3(0), kTurn * share(side, kSides)) * pose({0, 0, kCornerRadius}));
        addBay(mesh, design, side == 0, std::abs(side) < 2, random);
        addDropShadow(mesh, design.wall, kBayWidth / 2, eaves - 0.25f, 0.7f);
        if (style == HouseStyle::Mansard) addDormer(mesh, design, random);
    }
    return finishHouse(mesh, design);
}

}  // namespace sightline::generate
