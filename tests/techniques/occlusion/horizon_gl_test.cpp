#include <glm/gtc/matrix_transform.hpp>

#include <random>

#include "techniques/occlusion/horizon/prisms.h"
#include "techniques/occlusion/town_walk.h"

namespace sightline::occlusion_test {
namespace {

/// A block on a plan that is anticlockwise from above and can be seen whole from its first corner.
uint32_t addBlock(Model& model, const std::vector<vec2>& plan, float height, bool floor, uint32_t material) {
    ModelMesh mesh{"block", {}, {{material, {}}}};
    std::vector<uint32_t>& indices = mesh.parts[0].indices;
    const auto corners = static_cast<uint32_t>(plan.size());
    for (uint32_t i = 0; i < corners; ++i) {
        for (const float y : {0.0f, height}) mesh.vertices.push_back({{plan[i].x, y, -plan[i].y}});
        const uint32_t a = 2 * i;
        const uint32_t b = 2 * ((i + 1) % corners);
        indices.insert(indices.end(), {a, b, b + 1, a, b + 1, a + 1});
        if (i == 0 || b == 0) continue;
        indices.insert(indices.end(), {1, a + 1, b + 1});
        if (floor) indices.insert(indices.end(), {0, b, a});
    }
    model.meshes.push_back(std::move(mesh));
    return static_cast<uint32_t>(model.meshes.size() - 1);
}

const std::vector<vec2> kLPlan = {{0, 0}, {0, 6}, {-6, 6}, {-6, -6}, {6, -6}, {6, 0}};

/// No ground, and blocks at all heights: closed, floorless, inside out, leaning, mirrored, and arches on their legs.
Model awkwardTown(uint32_t seed) {
    std::mt19937 random(seed);
    const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
    Model model;
    const uint32_t oneSided = test::addMaterial(model, vec4(1));
    const uint32_t twoSided = test::addMaterial(model, vec4(1), Sidedness::Two);
    const uint32_t ball = test::addBall(model, vec3(0), 1, 6, oneSided);
    const std::array blocks = {addBlock(model, kLPlan, 9, true, oneSided), addBlock(model, kLPlan, 9, false, twoSided),
                               addBlock(model, kLPlan, 9, false, oneSided),
                               addBlock(model, kLPlan, -9, true, oneSided)};
    model.instances.clear();
    for (int i = 0; i < 64; ++i) {
        const int row = i / 8;
        const dvec3 place(16.0 * (i % 8) - 56, i % 3 == 0 ? between(-6, 6) : 0, 16.0 * row - 56);
        const dmat4 upright = glm::rotate(glm::translate(dmat4(1), place), between(0, 2 * kPi), {0, 1, 0});
        const double lean = i % 7 == 0 ? -kPi / 2 : i % 11 == 0 ? 0.2 : 0;
        const dmat4 transform = glm::scale(glm::rotate(upright, lean, {1, 0, 0}), {i % 5 == 0 ? -1 : 1, 1, 1});
        model.instances.push_back({"block", blocks[random() % blocks.size()], transform});
        for (int j = 0; j < 6; ++j) {
            const dvec3 aside{between(-8, 8), between(-4, 10), between(-8, 8)};
            model.instances.push_back({"ball", ball, glm::translate(dmat4(1), place + aside)});
        }
    }
    return model;
}

TEST(Prisms, FillAnLShapedBlockAndStayOutOfItsCorner) {
    Model model;
    model.instances.push_back({"block", addBlock(model, kLPlan, 9, false, test::addMaterial(model, vec4(1)))});
    const Scene scene = buildScene(std::move(model));
    Progress progress;
    const PrismSet set = findPrisms(scene, progress);
    ASSERT_EQ(set.buildings.size(), 1U);

    std::mt19937 random(1);
    std::uniform_real_distribution across(-7.0, 7.0);
    int inside = 0;
    int filled = 0;
    for (int i = 0; i < 2000; ++i) {
        const dvec3 point{across(random), across(random) + 4.5, across(random)};
        const dvec3 plan(point.z - scene.origin.z, point.x - scene.origin.x, point.y - scene.origin.y);
        const bool inPrism = std::ranges::any_of(set.buildings[0].prisms, [&](const Prism& prism) {
            bool held = plan.z > prism.bottom && plan.z < prism.top;
            for (size_t corner = 0; corner < prism.outline.size(); ++corner) {
                const dvec2 from = prism.outline[corner];
                const dvec2 edge = dvec2(prism.outline[(corner + 1) % prism.outline.size()]) - from;
                held = held && edge.x * (plan.y - from.y) > edge.y * (plan.x - from.x);
            }
            return held;
        });
        const bool inBlock = Aabb{{-6, 0, -6}, {6, 9, 6}}.contains(point) && !(point.x > 0 && point.z < 0);
        EXPECT_TRUE(inBlock || !inPrism);
        inside += inBlock ? 1 : 0;
        filled += inPrism ? 1 : 0;
    }
    EXPECT_GT(filled, inside * 95 / 100);
}

using HorizonTest = test::GlTest;

TEST_F(HorizonTest, IsExactFromAnywhereInAnAwkwardTown) {
    LoadedScene loaded(buildScene(awkwardTown(1)));
    std::mt19937 random(2);
    std::uniform_real_distribution any(-1.0, 1.0);
    std::vector<Camera> cameras;
    for (uint32_t seed = 0; seed < 48; ++seed) {
        Camera& camera = cameras.emplace_back(test::randomCamera(seed));
        if (seed % 4 == 1) camera.position.y = 8 * any(random);
        if (seed % 6 == 0) camera.rotation = camera.rotation * glm::angleAxis(1.6 * any(random), dvec3(1, 0, 0));
        if (seed % 5 == 0) camera.fovDegrees = 80 + 70 * any(random);
    }
    cameras.push_back(Camera::lookingAt({0, 30, 0}, {0, 0, 0}, UpAxis::Y));
    for (const Faces faces : {Faces::Auto, Faces::One, Faces::Two}) {
        const test::Playback played = test::Player(loaded, cameras, {161, 101}, faces).play("frustum,horizon");
        EXPECT_EQ(played.wrongPixels, 0U);
        EXPECT_GT(played.counts.trianglesCulled[Stage::Occlusion], played.counts.trianglesDrawn / 10);
    }
}

TEST_F(HorizonTest, ABuildingHidesNothingOnceTheNearPlaneCutsIt) {
    Model model;
    test::addBox(model, {-10, -10, -8}, {10, 10, 0});
    test::addBall(model, {0, 0, -20}, 2, 40);
    LoadedScene loaded(buildScene(std::move(model)));
    Pipeline pipeline(loaded, parsePipeline("frustum,horizon"));
    pipeline.waitUntilReady();
    gl::Target target;
    for (const double z : {3.0, 0.5 * loaded.scene().nearDistance, -1.0}) {
        drawAndWait(pipeline, loaded.view(Camera::lookingAt({0, 0, z}, {0, 0, -20}, UpAxis::Y), kSize), target);
        EXPECT_EQ(figureOf(pipeline, "prisms_fused") > 0 && pipeline.frame().counts.trianglesDrawn < 200, z == 3) << z;
    }
}

}  // namespace
}  // namespace sightline::occlusion_test
