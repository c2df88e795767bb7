#include "generate/cathedral/furnishings.h"

#include "generate/cathedral/masonry.h"

namespace sightline::generate {
namespace {

const vec3 kOak = rgb(0x7a5030);
const vec3 kGold = rgb(0xffcc58);
const vec3 kIron = rgb(0x38322c);

void addCandle(MeshBuilder& mesh, const vec3& foot, float height) {
    mesh.paint(rgb(0xf0dcb0), kGlowing).lathe(foot, {{0.03f, 0}, {0.03f, height}, {0, height}}, 5);
    mesh.paint(rgb(0xffe070), kGlowing).ball(foot + (height + 0.06f) * kUp, {0.035f, 0.07f, 0.035f}, 2);
}

std::vector<vec3> hoop(float radius, float height) {
    std::vector<vec3> points;
    for (const vec2& corner : regularPolygon(16, radius)) points.push_back(fromPlan(corner, height));
    points.push_back(points.front());
    return points;
}

/// A robed figure 1.75 m tall with folded hands.
void addFigure(MeshBuilder& mesh) {
    mesh.sheet(20, 6, [](float u, float v) {
        const float folds = 1 + 0.12f * (1 - v) * std::sin(10 * kTurn * u + 1);
        const float radius = (0.29f - 0.06f * v) * std::sqrt(1.04f - std::pow(v, 8.0f));
        return fromPlan(heading(kTurn * u) * vec2(1, 0.75f) * radius * folds, 1.5f * std::sin(v * kTurn / 4));
    });
    mesh.ball({0, 1.61f, 0.02f}, {0.105f, 0.135f, 0.115f}, 5);
    for (const float x : {-0.22f, 0.22f})
        mesh.tube({{x * 0.8f, 1.4f, 0}, {x, 1.08f, 0.1f}, {0, 1.2f, 0.24f}}, 0.07f, 6);
}

}  // namespace

ModelMesh makeChairRow() {
    MeshBuilder mesh("chairs");
    for (int chair = 0; chair < 6; ++chair) {
        mesh.setFrame(pose({glm::mix(-1.45f, 1.45f, share(chair, 5)), 0, 0}));
        mesh.paint(rgb(0xc8a460)).cushion({-0.23f, 0.41f, -0.21f}, {0.23f, 0.47f, 0.22f}, 0.025f);
        mesh.paint(kOak);
        for (const float x : {-0.21f, 0.21f}) {
            mesh.tube({{x, 0, -0.22f}, {x, 0.45f, -0.2f}, {x, 0.96f, -0.27f}}, 0.022f, 6);
            mesh.ball({x, 0.97f, -0.27f}, vec3(0.03f), 2);
            mesh.tube({{x, 0, 0.19f}, {x, 0.43f, 0.19f}}, 0.022f, 6);
            mesh.tube({{x, 0.2f, -0.21f}, {x, 0.2f, 0.19f}}, 0.013f, 4);
        }
        for (const float y : {0.6f, 0.72f, 0.84f}) mesh.block({0, y, -0.15f - 0.125f * y}, {0.42f, 0.06f, 0.018f});
    }
    mesh.darkenFoot(0.8f, 0.4f);
    return mesh.finish();
}

ModelMesh makeChoirStalls() {
    MeshBuilder mesh("choir stalls");
    mesh.paint(kOak).box({-2.7f, 0, -0.8f}, {2.7f, 3.4f, -0.65f});
    mesh.box({-2.68f, 0, -0.65f}, {2.68f, 0.5f, -0.1f});
    mesh.box({-2.7f, 0, 0.6f}, {2.7f, 1.05f, 0.85f});
    mesh.paint(kOak * 1.5f);
    for (int i = 0; i <= 6; ++i) {
        const float x = glm::mix(-2.64f, 2.64f, share(i, 6));
        mesh.block({x, 0, -0.35f}, {0.07f, 1.1f, 0.6f});
        mesh.lathe({x, 1.1f, -0.15f}, {{0.04f, 0}, {0.04f, 2.3f}, {0.1f, 2.4f}, {0, 3.7f}}, 6);
        if (i < 6) mesh.tube(Arch{x + 0.44f, 0.88f, 0, 2.7f, 1}.head(-0.15f, 4), 0.05f, 4);
    }
    for (const float x : {-2.0f, 0.0f, 2.0f}) addCandle(mesh, {x, 1.05f, 0.72f}, 0.3f);
    return mesh.finish();
}

ModelMesh makeAltar(const vec3& cloth) {
    MeshBuilder mesh("altar");
    mesh.paint(kLimestone * 0.7f).block({0, 0, 0.2f}, {3.4f, 0.16f, 2});
    mesh.paint(cloth).block({0, 0.16f, 0}, {2.2f, 0.85f, 0.9f});
    mesh.paint(vec3(0.95f)).block({0, 1.01f, 0}, {2.4f, 0.08f, 1});
    mesh.setFrame(pose({0, 0, -0.6f}));
    for (const float x : {-0.85f, 0.0f, 0.85f}) {
        const Arch panel{x, 0.8f, 0.16f, x == 0 ? 2.3f : 1.9f, 0.7f};
        mesh.paint(cloth * 0.6f).prism(panel.outline(0, 4), {0, 0, -0.1f});
        mesh.paint(kGold).tube(panel.outline(0, 4), 0.06f, 5);
    }
    mesh.setFrame(mat4(1));
    mesh.block({0, 1.09f, -0.3f}, {0.08f, 1.2f, 0.05f});
    mesh.block({0, 1.85f, -0.3f}, {0.6f, 0.08f, 0.06f});
    for (const float x : {-1.0f, -0.6f, 0.6f, 1.0f}) {
        mesh.paint(kGold).lathe({x, 1.09f, -0.2f}, {{0.09f, 0}, {0.02f, 0.08f}, {0.02f, 0.25f}, {0.06f, 0.3f}}, 6);
        addCandle(mesh, {x, 1.37f, -0.2f}, 0.3f);
    }
    return mesh.finish();
}

ModelMesh makeCandleStand() {
    MeshBuilder mesh("candles");
    mesh.paint(kIron).lathe(
        vec3(0), {{0.25f, 0}, {0.03f, 0.12f}, {0.025f, 1.05f}, {0.34f, 1.12f}, {0.025f, 1.12f}, {0.025f, 1.45f}}, 8);
    for (const vec2& at : regularPolygon(7, 0.26f)) addCandle(mesh, fromPlan(at, 1.12f), 0.2f + 0.2f * at.x);
    addCandle(mesh, {0, 1.45f, 0}, 0.25f);
    return mesh.finish();
}

ModelMesh makeStatue() {
    MeshBuilder mesh("statue");
    mesh.paint(kLimestone * 0.7f)
        .loft(regularPolygon(8, 0.4f), {{0.1f, 0}, {0.1f, 0.2f}, {0, 0.3f}, {0, 1.1f}, {0.1f, 1.3f}});
    mesh.setFrame(pose({0, 1.3f, 0}));
    addFigure(mesh.paint(rgb(0xf8f4ec)));
    mesh.paint(kGold).ball({0, 1.66f, -0.1f}, {0.22f, 0.22f, 0.015f}, 6);
    return mesh.finish();
}

ModelMesh makeTomb() {
    MeshBuilder mesh("tomb");
    mesh.paint(kLimestone * 0.7f)
        .loft({{-0.45f, -1.05f}, {0.45f, -1.05f}, {0.45f, 1.05f}, {-0.45f, 1.05f}},
              {{0.12f, 0}, {0.12f, 0.15f}, {0, 0.22f}, {0, 0.72f}, {0.12f, 0.8f}, {0.12f, 0.9f}});
    for (int i = 0; i < 8; ++i) {
        mesh.setFrame(pose(vec3(0), kTurn * (i < 4 ? 0.25f : 0.75f)) * pose({0, 0, 0.45f}));
        const Arch niche{glm::mix(-0.75f, 0.75f, share(i % 4, 3)), 0.38f, 0.22f, 0.45f, 0.24f};
        mesh.paint(kLimestone).tube(niche.outline(0, 3), 0.03f, 4);
    }
    mesh.setFrame({{1, 0, 0, 0}, {0, 0, -1, 0}, {0, 1, 0, 0}, {0, 0.98f, 0.88f, 1}});
    addFigure(mesh);
    mesh.darkenFoot(0.7f, 0.55f);
    return mesh.finish();
}

ModelMesh makeWell() {
    MeshBuilder mesh("well");
    mesh.paint(kLimestone * 0.6f).lathe(vec3(0), {{2.4f, -0.2f}, {2.4f, 0.1f}, {1.2f, 0.1f}}, 16);
    mesh.paint(kLimestone * 0.75f)
        .lathe(vec3(0), {{1.2f, 0.1f}, {1.1f, 0.9f}, {1.25f, 1.1f}, {0.9f, 1.1f}, {0.9f, 0.7f}}, 16);
    mesh.paint(rgb(0x386878)).lathe(vec3(0), {{0.9f, 0.7f}, {0, 0.7f}}, 16);
    mesh.paint(kIron).tube(Arch{0, 2.1f, 1.1f, 2.1f, 1.3f}.outline(0), 0.04f, 5);
    return mesh.finish();
}

ModelMesh makeChandelier(float drop) {
    MeshBuilder mesh("chandelier");
    mesh.paint(kIron).tube({vec3(0), {0, 1.8f - drop, 0}}, 0.024f, 4);
    for (const vec2& at : regularPolygon(4, 1.1f)) mesh.tube({{0, 1.8f - drop, 0}, fromPlan(at, -drop)}, 0.014f, 3);
    mesh.paint(kGold * 0.7f).tube(hoop(1.1f, -drop), 0.05f, 5);
    for (const vec2& at : regularPolygon(16, 1.1f)) addCandle(mesh, fromPlan(at, -drop), 0.25f);
    return mesh.finish();
}

ModelMesh makeBanner(const vec3& colour) {
    MeshBuilder mesh("banner");
    mesh.paint(kGold).tube({vec3(0), {0, 0, 2.1f}}, 0.03f, 4);
    for (const float z : {0.75f, 1.95f}) {
        mesh.paint(colour).prism({{-0.01f, 0, z}, {-0.01f, -3.6f, z}, {-0.01f, -3, 1.35f}, {-0.01f, 0, 1.35f}},
                                 {0.02f, 0, 0});
    }
    mesh.paint(kGold).block({0, -2.2f, 1.35f}, {0.05f, 1.5f, 0.14f});
    mesh.block({0, -1.25f, 1.35f}, {0.06f, 0.14f, 0.8f});
    return mesh.finish();
}

}  // namespace sightline::generate
