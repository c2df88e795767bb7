// The promise holds in the first frame after every kind of change to the world, for every row of the table.
#include <glm/gtc/matrix_transform.hpp>

#include <functional>

#include "pipeline/pipeline.h"
#include "scene/build.h"
#include "support/buildings.h"
#include "support/gl_test.h"

namespace sightline {
namespace {

constexpr ivec2 kChangingSize(241, 151);

mat4x3 movedBy(const vec3& offset) {
    return mat4x3(glm::translate(mat4(1), offset));
}

/// Rooms whose first wall is one instance, with a crowd of balls behind it and a house beyond. Large meshes are cut
/// into several chunks.
Scene roomsAndBalls() {
    Model model = test::rowOfRooms(3);
    const uint32_t ball = test::addBall(model, {7, 1, 3}, 0.3f, 16);
    for (int i = 1; i < 12; ++i) {
        const int row = i / 4;
        model.instances.push_back({"ball", ball, glm::translate(dmat4(1), dvec3(i % 4 * 0.6, row * 0.6, i % 3 - 1))});
    }
    test::addBall(model, {12.5f, 1.5f, 3}, 1.2f, 40);
    Progress progress;
    return buildScene(std::move(model), progress, {.chunkTriangles = 2500});
}

struct WorldChange {
    const char* name;
    std::function<void(World::Editor&)> edit;
};

/// Each changes the picture from the first room.
std::vector<WorldChange> changesTo(World& world, const SharedChunk& foreign) {
    const InstanceHandle walls = world.handleOf(0);
    const InstanceHandle ball = world.handleOf(1);
    const auto added = std::make_shared<std::pair<uint32_t, InstanceHandle>>();
    const mat4x3 turned = mat4x3(glm::rotate(mat4(movedBy({-3, 0, 3})), 0.5f, {0, 1, 0}));
    const mat4x3 mirrored = mat4x3(glm::scale(mat4(movedBy({10, 0, 0})), {-1, 1.5f, 1}));
    return {{"a hidden thing moves in front", [=](World::Editor& editor) { editor.move(ball, turned); }},
            {"it is mirrored", [=](World::Editor& editor) { editor.move(ball, mirrored); }},
            {"it moves behind the eye",
             [=](World::Editor& editor) {
                 editor.move(ball, movedBy({-60, 0, 0}));
             }},
            {"it moves back into view",
             [=](World::Editor& editor) {
                 editor.move(ball, movedBy({-4, 0.5f, 0.5f}));
             }},
            {"the walls are hidden", [=](World::Editor& editor) { editor.setHidden(walls, true); }},
            {"the walls are shown", [=](World::Editor& editor) { editor.setHidden(walls, false); }},
            {"the walls move away",
             [=](World::Editor& editor) {
                 editor.move(walls, movedBy({0, -2.5f, 0}));
             }},
            {"a chunk comes",
             [=](World::Editor& editor) {
                 added->first = editor.addChunk(foreign);
                 added->second = editor.add(added->first, movedBy({3, 1.5f, 3}));
             }},
            {"the chunk goes",
             [=](World::Editor& editor) {
                 editor.remove(added->second);
                 editor.dropChunk(added->first);
             }},
            {"another takes its index",
             [=, &world](World::Editor& editor) {
                 const uint32_t chunk = editor.addChunk(std::make_shared<const Chunk>(world.chunkOf(ball.index)));
                 added->second = editor.add(chunk, movedBy({-4.5f, 0, -0.5f}));
             }},
            {"the walls go", [=](World::Editor& editor) { editor.remove(walls); }},
            {"everything is hidden",
             [&world](World::Editor& editor) {
                 for (uint32_t i = 0; i < world.instanceSlots(); ++i) {
                     if (world.shown(i)) editor.setHidden(world.handleOf(i), true);
                 }
             }},
            {"one thing is shown", [=](World::Editor& editor) { editor.setHidden(ball, false); }}};
}

SharedChunk boxChunk() {
    Model model;
    test::addBox(model, vec3(-0.7f), vec3(0.7f));
    return buildScene(std::move(model)).chunks.at(0);
}

class ChangingWorld : public test::GlTest {
protected:
    std::vector<float> depthOf(Pipeline& pipeline, const View& view) {
        drawAndWait(pipeline, view, target_, {Look::Plain});
        return target_.readDepth();
    }

    /// Each of the pipelines has drawn the view before a change, and must then draw what the reference does.
    void expectTheSameAfterEachChange(const std::string& reference, const std::vector<std::string>& others,
                                      double orthographicHeight = 0) {
        LoadedScene loaded(roomsAndBalls());
        Pipeline expected(loaded, parsePipeline(reference));
        std::vector<std::unique_ptr<Pipeline>> pipelines;
        pipelines.reserve(others.size());
        for (const std::string& text : others)
            pipelines.push_back(std::make_unique<Pipeline>(loaded, parsePipeline(text)));
        for (const std::unique_ptr<Pipeline>& pipeline : pipelines) pipeline->waitUntilReady();
        Camera camera = Camera::lookingAt({0.5, 1.4, 3.2}, {9, 1.2, 3}, UpAxis::Y);
        camera.orthographicHeight = orthographicHeight;

        std::vector<WorldChange> changes = changesTo(loaded.world(), boxChunk());
        changes.insert(changes.begin(), {"nothing changes", [](World::Editor&) {}});
        std::vector<float> before;
        for (const WorldChange& change : changes) {
            loaded.world().change(change.edit);
            const View view = loaded.view(camera, kChangingSize);
            const std::vector<float> depth = depthOf(expected, view);
            EXPECT_FALSE(depth == before) << change.name;
            before = depth;
            for (size_t i = 0; i < others.size(); ++i) {
                EXPECT_TRUE(depthOf(*pipelines[i], view) == depth) << others[i] << ", after: " << change.name;
                const bool culls = pipelines[i]->spec().inStage(Stage::Occlusion) != nullptr &&
                                   !pipelines[i]->spec().inStage(Stage::Occlusion)->sealsCracks;
                for (int frame = 0; frame < 2; ++frame) depthOf(*pipelines[i], view);  // History settles.
                if (culls && change.name == std::string_view("the walls are shown")) {
                    const PerStage<uint64_t>& culled = pipelines[i]->frame().counts.trianglesCulled;
                    EXPECT_GT(culled[Stage::Occlusion] + culled[Stage::Cells], 0U) << others[i];
                }
            }
        }
    }

private:
    gl::Target target_;
};

std::vector<std::string> everyExactPipeline() {
    std::vector<std::string> pipelines = {"auto",
                                          "classic,prepass",
                                          "frustum,motion-coherency=on",
                                          "frustum,backface-clusters,cluster-cost=2",
                                          "frustum,raster,straddle=both,leaf-size=1",
                                          "frustum,chc,tree=kd,straddle=split,volume=obb",
                                          "frustum,hiz,hiz-gpu-clusters=0,tree=bvh,volume=hull"};
    for (const TechniqueRow& row : table().techniques) {
        if (row.replacesTraversal && !gl::driver().compute) continue;
        if (!row.lossy) pipelines.push_back("frustum,detail-pixels=0," + std::string(row.name));
    }
    return pipelines;
}

TEST_F(ChangingWorld, EveryExactPipelineIsExactInTheFirstFrameAfterEachChange) {
    expectTheSameAfterEachChange("none", everyExactPipeline());
}

TEST_F(ChangingWorld, SoIsEachWithAnOrthographicCamera) {
    expectTheSameAfterEachChange("none", everyExactPipeline(), 2.6);
}

TEST_F(ChangingWorld, LevelsOfDetailFollowItAndCullingLosesNothingOfThem) {
    const std::string lod = "lod,lod-pixels=2,lod-switch=continuous,";
    expectTheSameAfterEachChange(lod + "tree=flat", {lod + "frustum,backface-cones,raster",
                                                     lod + "frustum,queries,query-risk=1000,volume=kdop"});
}

}  // namespace
}  // namespace sightline
