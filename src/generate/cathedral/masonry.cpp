#include "generate/cathedral/masonry.h"

#include <algorithm>

namespace sightline::generate {
namespace {

const vec3 kDarkMarble = rgb(0x77706c);

const vec3 kGilding = rgb(0xf0c050);

std::vector<vec3> circle(const vec3& centre, float radius, int steps) {
    std::vector<vec3> points(steps + 1);
    for (int i = 0; i <= steps; ++i) points[i] = centre + vec3(radius * heading(kTurn * share(i % steps, steps)), 0);
    return points;
}

/// A shaft with a moulded base and a capital of curling leaves, at most 1.75 radii wide.
void addShaft(MeshBuilder& mesh, const vec3& foot, float height, float radius, const vec3& colour) {
    const float neck = height - 3 * radius;
    std::vector<vec2> shaft;
    const int drums = static_cast<int>(height / 3) + 1;  // Vertices along it, to hold the baked light.
    for (int i = 0; i <= drums; ++i) shaft.emplace_back(radius, glm::mix(2.5f * radius, neck, share(i, drums)));
    mesh.paint(colour).lathe(foot, shaft, 10);
    mesh.paint(kLimestone * 0.8f);
    mesh.lathe(foot,
               {{1.55f * radius, 0},
                {1.55f * radius, 1.7f * radius},
                {1.2f * radius, 2 * radius},
                {1.35f * radius, 2.3f * radius},
                {radius, 2.6f * radius}},
               8);
    mesh.lathe(foot + neck * kUp,
               {{radius, -0.3f * radius},
                {1.25f * radius, 0},
                {radius, 0.3f * radius},
                {1.3f * radius, 2.3f * radius},
                {1.75f * radius, 2.6f * radius},
                {1.75f * radius, 3 * radius},
                {0, 3 * radius}},
               8);
    mesh.paint(kLimestone * 1.1f);
    for (const vec2& out : regularPolygon(8, 1.3f * radius)) {
        mesh.ball(foot + fromPlan(out, neck + 1.7f * radius), radius * vec3(0.36f, 0.55f, 0.36f), 3);
    }
}

/// A circle with `foils` smaller ones around its inside.
void addFoiledCircle(MeshBuilder& mesh, const vec3& centre, float radius, int foils, float bar) {
    mesh.tube(circle(centre, radius, 16), bar, 4);
    for (int i = 0; i < foils; ++i) {
        const vec3 out(heading(kTurn * (0.25f + share(i, foils))), 0);
        mesh.tube(circle(centre + 0.57f * radius * out, (foils > 4 ? 0.3f : 0.4f) * radius, 8), 0.5f * bar, 3);
    }
}

void paintGlass(MeshBuilder& mesh, uint32_t glass) {
    mesh.paint(glass == kMatte ? rgb(0x38466a) : vec3(1), glass);
}

void addPane(MeshBuilder& mesh, const Arch& arch, float lightWidth, uint32_t glass) {
    if (glass == kNone) return;
    const size_t first = mesh.vertices().size();
    paintGlass(mesh, glass);
    mesh.polygon(arch.outline(0.04f));
    for (size_t i = first; i < mesh.vertices().size(); ++i) {
        ModelVertex& v = mesh.vertices()[i];
        v.uv = vec2(v.position.x - arch.left(), arch.sill - v.position.y) / (2 * lightWidth);
    }
}

void addPinnacle(MeshBuilder& mesh, const vec3& foot, float width, float height) {
    mesh.block(foot, {width, 0.35f * height, width});
    mesh.lathe(foot + 0.35f * height * kUp, {{0, 0}, {0.65f * width, 0}, {0, 0.65f * height}}, 4);
    for (int i = 0; i < 20; ++i) {
        const float up = share(i / 4 + 1, 6);
        const vec2 out = heading(kTurn * share(i, 4)) * 0.65f * width * (1 - up);
        mesh.ball(foot + fromPlan(out, height * (0.35f + 0.65f * up)), vec3(0.13f * width), 2);
    }
}

}  // namespace

ModelMesh makeVault(const vec3& size, float ribRadius, const vec3& webColour) {
    // Both tunnels have this pointed profile, stretched to fit, so that they meet over the bay's diagonals.
    constexpr int kSteps = 8;
    const std::vector<vec3> profile = Arch{0, 2, 0, 0, 1.45f}.head(0, kSteps);
    const auto level = [&](float v) {
        const int step = std::min(static_cast<int>(v * kSteps), kSteps - 1);
        return glm::mix(profile[step], profile[step + 1], v * kSteps - static_cast<float>(step)) / vec3(1, 1.45f, 1);
    };
    const vec3 scale = size * vec3(0.5f, 1, 0.5f);
    const vec3 ribScale = scale - vec3(1.1f, 0.4f, 1.1f) * ribRadius;
    MeshBuilder mesh("vault");
    mesh.paint(webColour);
    for (int web = 0; web < 8; ++web) {
        const mat3 turn(pose(vec3(0), kTurn * share(web / 2, 4)));
        const float side = web % 2 == 0 ? 1 : -1;
        const size_t first = mesh.vertices().size();
        mesh.sheet(2, kSteps, [&](float u, float v) {
            const vec3 at = level(v);
            return scale * (turn * vec3(glm::mix(at.x * 0.999f, 1.0f, side > 0 ? 1 - u : u), at.y, side * at.x));
        });
        for (size_t i = first; i < mesh.vertices().size(); ++i) {  // Darker along the ribs and down in the pockets.
            ModelVertex& v = mesh.vertices()[i];
            v.colour *= vec4(vec3(((i - first) % 3 == 1 ? 1 : 0.68f) * (0.6f + 0.4f * v.position.y / size.y)), 1);
        }
    }
    mesh.paint(kLimestone);
    for (int quarter = 0; quarter < 4; ++quarter) {
        const mat3 turn(pose(vec3(0), kTurn * share(quarter, 4)));
        std::vector<vec3> diagonal, edge;
        for (int i = 0; i <= 2 * kSteps; ++i) {
            const vec3 at = profile[i] / vec3(1, 1.45f, 1);
            edge.push_back(ribScale * (turn * vec3(1, at.y, at.x)));
            if (i <= kSteps) diagonal.push_back(ribScale * (turn * vec3(at.x, at.y, at.x)));
        }
        mesh.tube(diagonal, ribRadius, 6);
        mesh.tube(edge, ribRadius, 6);
        mesh.tube({diagonal.back(), edge[kSteps]}, 0.7f * ribRadius, 6);
    }
    mesh.paint(kGilding).ball((size.y - ribRadius) * kUp, ribRadius * vec3(2.2f, 1.5f, 2.2f), 4);
    for (const vec2& out : regularPolygon(8, 2.4f * ribRadius)) {
        mesh.ball(fromPlan(out, size.y - 1.4f * ribRadius), vec3(ribRadius), 2);
    }
    return mesh.finish();
}

ModelMesh makePier(float height, float radius) {
    MeshBuilder mesh("pier");
    addShaft(mesh, {0, 0, 1.1f * radius}, height, radius, kLimestone);
    for (const float side : {-1.0f, 1.0f}) {
        addShaft(mesh, {1.55f * side * radius, 0, 0.4f * radius}, height, 0.55f * radius, kDarkMarble);
    }
    mesh.darkenFoot(1.5f, 0.6f);
    return mesh.finish();
}

ModelMesh makeColumn(float height) {
    MeshBuilder mesh("column");
    addShaft(mesh, vec3(0), height, 0.24f, kLimestone * 0.85f);
    mesh.block((height - 0.1f) * kUp, {0.85f, 0.2f, 0.85f});
    mesh.darkenFoot(1, 0.6f);
    return mesh.finish();
}

ModelMesh makeArchivolt(const Arch& arch) {
    const float radius = std::min(0.045f * arch.width, 0.23f);
    MeshBuilder mesh("archivolt");
    for (const float x : {arch.left(), arch.right()}) {
        addShaft(mesh, {x, arch.sill, -0.08f}, arch.spring - arch.sill, radius, kLimestone);
    }
    mesh.paint(kLimestone).tube(arch.head(-0.08f, 8), radius, 8);
    for (const float out : {1.7f, 3.0f}) {
        const Arch order{arch.centre, arch.width + 2 * out * radius, 0, arch.spring, arch.rise + 1.2f * out * radius};
        mesh.paint(kLimestone * (out < 2 ? 0.6f : 1)).tube(order.head(0, 8), 0.6f * radius, 6);
    }
    return mesh.finish();
}

ModelMesh makeTriforium() {
    MeshBuilder mesh("triforium");
    for (const float y : {0.0f, 3.8f}) mesh.paint(kLimestone).ledge({-3.5f, y}, {3.5f, y + 0.22f}, 0.34f);
    for (int i = 0; i <= 4; ++i) {
        const float x = glm::mix(-2.7f, 2.7f, share(i, 4));
        addShaft(mesh, {x, 0.22f, 0.16f}, 2.1f, 0.1f, kLimestone);
        if (i == 4) break;
        const Arch arch{x + 0.675f, 1.35f, 0.22f, 2.32f, 1.1f};
        mesh.paint(kLimestone * 0.13f).polygon(arch.outline(0.03f, 4));
        mesh.paint(kLimestone).tube(arch.head(0.12f, 4), 0.11f, 5);
        addFoiledCircle(mesh, {arch.centre, 2.72f, 0.08f}, 0.36f, 3, 0.05f);
    }
    return mesh.finish();
}

ModelMesh makeWindow(const Arch& arch, int lights, uint32_t glass) {
    const float lightWidth = arch.width / static_cast<float>(lights);
    const float bar = 0.02f * arch.width;
    const float z = 0.1f;
    MeshBuilder mesh("window");
    addPane(mesh, arch, lightWidth, glass);
    mesh.paint(kLimestone * 0.85f).tube(arch.outline(z), 1.4f * bar, 5);
    const float spring = arch.spring - 0.22f * arch.width;
    for (int i = 0; i < lights; ++i) {
        const Arch light{arch.left() + lightWidth * (static_cast<float>(i) + 0.5f), lightWidth, 0, spring,
                         0.75f * lightWidth};
        mesh.tube(light.head(z, 4), 0.8f * bar, 4);
        if (i > 0) mesh.tube({{light.left(), arch.sill, z}, {light.left(), spring, z}}, bar, 6);
    }
    for (const float side : {-0.25f, 0.25f}) {
        if (lights < 4) break;
        const Arch pair{side * arch.width, arch.width / 2, 0, spring, 0.46f * arch.width};
        mesh.tube(pair.head(z), bar, 4);
        addFoiledCircle(mesh, {pair.centre, spring + 0.27f * arch.width, z}, 0.1f * arch.width, 4, 0.6f * bar);
    }
    const float radius = (lights < 4 ? 0.25f : 0.235f) * arch.width;
    addFoiledCircle(mesh, {0, arch.apex() - 1.3f * radius, z}, radius, 6, bar);
    return mesh.finish();
}

ModelMesh makeRoseWindow(uint32_t glass) {
    constexpr int kPetals = 16;
    constexpr float kRadius = 4.7f;
    constexpr vec3 kCentre(0, 21.6f, 0.1f);
    MeshBuilder mesh("rose window");
    for (int i = -2; i <= 2; ++i) {
        const Arch lancet{2.1f * static_cast<float>(i), 1.7f, 7.6f, 14.6f, 1.6f};
        addPane(mesh, lancet, lancet.width, glass);
        mesh.paint(kLimestone).tube(lancet.outline(0.1f), 0.16f, 6);
    }
    mesh.ledge({-5.6f, 7.2f}, {5.6f, 7.6f}, 0.35f);
    const auto at = [&](float petal, float radius) {
        return kCentre + vec3(radius * heading(kTurn * petal / kPetals), 0);
    };
    for (int index = 0; index < kPetals; ++index) {
        const auto petal = static_cast<float>(index);
        paintGlass(mesh, glass);
        const vec3 sunk(0, 0, -0.06f);
        const uint32_t hub = mesh.vertex(kCentre + sunk, {0, 0, 1}, {0.25f, 0.25f});
        mesh.vertex(at(petal, kRadius) + sunk, {0, 0, 1}, {0, 1.5f});
        mesh.vertex(at(petal + 1, kRadius) + sunk, {0, 0, 1}, {0.5f, 1.5f});
        mesh.triangle(hub, hub + 1, hub + 2);
        mesh.paint(kLimestone * 0.7f).tube({at(petal, 1), at(petal, 3.3f)}, 0.07f, 4);
        mesh.tube(
            {at(petal, 2.6f), at(petal + 0.15f, 3), at(petal + 0.5f, 3.3f), at(petal + 0.85f, 3), at(petal + 1, 2.6f)},
            0.06f, 4);
        addFoiledCircle(mesh, at(petal, 3.9f), 0.72f, 4, 0.06f);
    }
    addFoiledCircle(mesh, kCentre, 1, 6, 0.1f);
    mesh.paint(kLimestone).tube(circle(kCentre, kRadius + 0.1f, 32), 0.24f, 6);
    return mesh.finish();
}

ModelMesh makeFlyingButtress() {
    constexpr int kSegments = 6;
    MeshBuilder mesh("buttress");
    mesh.paint(kWeathered).block({0, 6, 0.4f}, {1.1f, 14, 1.7f});
    addPinnacle(mesh, {0, 20, 0.4f}, 1.1f, 6);
    for (int i = 0; i < kSegments; ++i) {
        const auto top = [](float t) { return vec3(-0.3f, 19.6f + 6.4f * t, -0.4f - 7.1f * t); };
        const auto under = [&](float t) { return top(t) - (0.9f + 3 * (1 - t) * (1 - t) * (1 - t) + t * t) * kUp; };
        const float a = share(i, kSegments);
        const float b = share(i + 1, kSegments);
        mesh.prism({under(a), under(b), top(b), top(a)}, {0.6f, 0, 0});
    }
    mesh.block({0, 17, -7.2f}, {1, 13.5f, 0.6f});
    addPinnacle(mesh, {0, 30.5f, -7.2f}, 0.7f, 4);
    return mesh.finish();
}

ModelMesh makeTower() {
    MeshBuilder mesh("tower");
    const std::vector<vec2> plan = regularPolygon(4, 5 * std::sqrt(2.0f));
    mesh.paint(kWeathered).loft(plan, {{0, -0.5f}, {0, 48}});
    for (const float y : {14.0f, 30.0f, 47.5f}) mesh.loft(plan, {{0.05f, y}, {0.35f, y + 0.4f}, {0.35f, y + 0.7f}});
    mesh.loft(regularPolygon(8, 4.8f), {{0, 48}, {-4.35f, 80}});
    for (int side = 0; side < 4; ++side) {
        mesh.setFrame(pose(vec3(0), kTurn * share(side, 4)) * pose({0, 0, 5}));
        mesh.paint(kWeathered * 1.1f).block({4.55f, -0.5f, -0.45f}, {1.6f, 48.6f, 1.6f});
        addPinnacle(mesh, {4.4f, 48, -0.6f}, 1.6f, 11);
        for (int i = 0; i < 6; ++i) {
            const float sill = 4 + 14.5f * static_cast<float>(i / 2 % 3);
            const Arch arch{i % 2 == 0 ? -1.7f : 1.7f, 2, sill, sill + 7.5f, 1.9f};
            mesh.paint(rgb(0x30343c)).polygon(arch.outline(0.05f, 4));
            mesh.paint(kWeathered * 1.1f).tube(arch.outline(0.05f, 4), 0.25f, 5);
        }
    }
    mesh.darkenFoot(30, 0.72f);
    return mesh.finish();
}

}  // namespace sightline::generate
