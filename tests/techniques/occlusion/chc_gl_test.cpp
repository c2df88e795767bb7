#include <glm/gtc/matrix_transform.hpp>

#include <set>

#include "techniques/occlusion/chc/tight_bounds.h"
#include "techniques/occlusion/town_walk.h"

namespace sightline::occlusion_test {
namespace {

TEST_F(TownWalk, ChcAsksLessThanQueriesWithNoMemoryAndLessStillWithMultiqueries) {
    test::Player standing(loaded_, std::vector(6, streetWalk()[0]), kSize);
    const uint64_t alone = standing.play("frustum,query-leaf=0,chc,chc-multiqueries=off").lastFrame.queries;
    EXPECT_LT(alone, standing.play("frustum,query-leaf=0,queries").lastFrame.queries);
    EXPECT_LT(standing.play("frustum,query-leaf=0,chc").lastFrame.queries, alone);
}

TEST(TightBounds, AreTheDescendantsOnlyWhereThoseLeaveMuchEmpty) {
    const auto cubeAt = [](float x) { return Node{{{x, 0, 0}, {x + 1, 1, 1}}}; };
    const auto boundsOfRoot = [](const std::vector<Node>& nodes) {
        const TightBounds bounds = tightBoundsOf(nodes.data(), 0, vec3(1));
        return std::set(bounds.all().begin(), bounds.all().end());
    };
    EXPECT_EQ(boundsOfRoot({{{vec3(0), {2, 1, 1}}, 1, 2}, cubeAt(0), cubeAt(1)}), std::set({0U}));

    // The root's children gain nothing; only their children do.
    const std::vector<Node> sparse = {
        {{vec3(0), {20, 1, 1}}, 1, 2}, {{vec3(0), {19, 1, 1}}, 3, 2}, cubeAt(19), cubeAt(0), cubeAt(18)};
    EXPECT_EQ(boundsOfRoot(sparse), std::set({2U, 3U, 4U}));

    std::vector<Node> crowd = {{{vec3(0), {1000, 1, 1}}, 1, TightBounds::kMostNodes + 1}};
    crowd.resize(TightBounds::kMostNodes + 2, cubeAt(0));
    EXPECT_EQ(boundsOfRoot(crowd), std::set({0U}));
}

using ChcTest = test::GlTest;

TEST_F(ChcTest, TightBoundsHideANodeWhoseBoxShowsOnlyWhereItIsEmpty) {
    // Two balls of one mesh, each behind a screen. The gap between the screens shows the middle of their common box.
    Model model;
    test::addBall(model, {-6, 0, -40}, 1, 12);
    ModelMesh& pair = model.meshes.back();
    const auto vertices = static_cast<uint32_t>(pair.vertices.size());
    std::vector<uint32_t>& indices = pair.parts[0].indices;
    for (size_t i = 0, count = indices.size(); i < count; ++i) indices.push_back(indices[i] + vertices);
    for (uint32_t i = 0; i < vertices; ++i) {
        pair.vertices.push_back(pair.vertices[i]);
        pair.vertices.back().position.x += 12;
    }
    model.instances.push_back({"pair", 0, glm::translate(dmat4(1), dvec3(0, 0, -5))});
    const uint32_t screen = test::addQuad(model, {-4, -2, -10}, {-0.3f, -2, -10}, {-0.3f, 2, -10}, {-4, 2, -10});
    model.instances.push_back({"screen", screen, glm::translate(dmat4(1), dvec3(4.3, 0, 0))});

    LoadedScene loaded(buildScene(std::move(model)));
    test::Player player(loaded, std::vector(8, Camera::lookingAt({0, 0, 0}, {0, 0, -1}, UpAxis::Y)), kSize);
    const std::string chc = "frustum,chc,query-leaf=1100,chc-tight-bounds=";
    const test::Playback loose = player.play(chc + "off");
    const test::Playback tight = player.play(chc + "on");
    EXPECT_EQ(loose.wrongPixels + tight.wrongPixels, 0U);
    EXPECT_EQ(loose.lastFrame.trianglesDrawn, loaded.scene().triangleCount);
    EXPECT_LT(tight.lastFrame.trianglesDrawn, loaded.scene().triangleCount / 10);
}

}  // namespace
}  // namespace sightline::occlusion_test
