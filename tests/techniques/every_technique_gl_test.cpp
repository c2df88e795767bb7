// What every technique in the table must do. A new row is covered without a change here.
#include <algorithm>

#include "import/import.h"
#include "import/path_file.h"
#include "support/files.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"

namespace sightline {
namespace {

/// Each technique that can be exact, after the frustum, and the presets.
std::vector<std::string> exactPipelines(bool onlyOcclusion = false) {
    std::vector<std::string> pipelines;
    if (!onlyOcclusion) pipelines = {"classic", "classic,prepass", "classic,tree=bvh", "classic,tree=flat", "auto"};
    for (const TechniqueRow& row : table().techniques) {
        if (row.lossy || (onlyOcclusion && row.stage != Stage::Occlusion)) continue;
        if (row.replacesTraversal && !gl::driver().compute) continue;
        pipelines.push_back("frustum,detail-pixels=0," + std::string(row.name));
        EXPECT_TRUE(parsePipeline(pipelines.back()).exact()) << row.name;
    }
    return pipelines;
}

Scene load(const std::string& file) {
    Progress progress;
    return loadScene({file}, {}, progress);
}

bool showsRed(const Image& image) {
    return std::ranges::any_of(image.pixels, [](const u8vec4& p) { return p.r > p.g + 40 && p.r > p.b + 20; });
}

std::vector<Camera> randomCameras(uint32_t count) {
    std::vector<Camera> cameras;
    for (uint32_t seed = 0; seed < count; ++seed) cameras.push_back(test::randomCamera(seed));
    return cameras;
}

class SightCase : public test::GlTest, public testing::WithParamInterface<std::string> {};

TEST_P(SightCase, EveryExactPipelineGivesThePictureOfNone) {
    const std::string stem = test::dataFile("sight/" + GetParam());
    LoadedScene loaded(load(stem + ".glb"));
    test::Player player(loaded, readPath(stem + ".path").frames(), {1279, 719});
    for (const std::string& pipeline : exactPipelines()) {
        const test::Playback played = player.play(pipeline);
        EXPECT_EQ(played.wrongPixels, 0U) << pipeline;
        EXPECT_EQ(played.crackPixels, 0U) << pipeline;
        EXPECT_EQ(showsRed(player.picture()), GetParam() != "sealed-room") << pipeline;
    }
}

TEST_P(SightCase, TheRasteriserAndTheQueriesAreExactWithAnOrthographicCamera) {
    const std::string stem = test::dataFile("sight/" + GetParam());
    LoadedScene loaded(load(stem + ".glb"));
    std::vector<Camera> cameras = readPath(stem + ".path").frames();
    for (Camera& camera : cameras) camera.orthographicHeight = 5;
    test::Player player(loaded, cameras, {639, 359});
    for (const char* pipeline : {"raster", "frustum,backface-masks,queries", "backface-clusters,hiz", "gpu"}) {
        EXPECT_EQ(player.play(pipeline).wrongPixels, 0U) << pipeline;
    }
}

INSTANTIATE_TEST_SUITE_P(All, SightCase, testing::ValuesIn(test::sightCases()), [](const auto& named) {
    std::string name = named.param;
    std::ranges::replace(name, '-', '_');
    return name;
});

using EveryTechnique = test::GlTest;

TEST_F(EveryTechnique, OcclusionCullsNineTenthsOfWhatIsOutsideASealedRoom) {
    LoadedScene loaded(load(test::dataFile("sight/sealed-room.glb")));
    test::Player player(loaded, readPath(test::dataFile("sight/sealed-room.path")).frames(), {1279, 719});
    for (const std::string& pipeline : exactPipelines(true)) {
        EXPECT_LT(player.play(pipeline).lastFrame.trianglesDrawn, loaded.scene().triangleCount / 10) << pipeline;
    }
}

TEST_F(EveryTechnique, IsExactFromRandomViewpointsAndCountsEachTriangleOnce) {
    LoadedScene loaded(buildScene(test::randomTown(1)));
    const std::vector<Camera> cameras = randomCameras(8);
    for (const Faces faces : {Faces::Auto, Faces::One, Faces::Two}) {
        test::Player player(loaded, cameras, {321, 203}, faces, faces == Faces::Auto ? Look::Shaded : Look::Plain);
        for (const std::string& pipeline : exactPipelines()) {
            const test::Playback played = player.play(pipeline);
            EXPECT_EQ(played.wrongPixels, 0U) << pipeline;

            const PipelineSpec spec = parsePipeline(pipeline);
            if (spec.automatic || (faces != Faces::Auto && spec.inStage(Stage::Occlusion) != nullptr)) continue;
            EXPECT_EQ(played.counts.trianglesCulled[Stage::Occlusion] > 0, spec.inStage(Stage::Occlusion) != nullptr)
                << pipeline;
        }
    }
}

TEST_F(EveryTechnique, ASliverThatSnappingTurnsOverDoesNotDependOnItsBatch) {
    // Each looks away, but so nearly edge-on that it is under a thousandth of a pixel wide. The quad is out of view.
    Model model;
    test::addQuad(model, {40, 0, -5}, {41, 0, -5}, {41, 1, -5}, {40, 1, -5});
    ModelMesh& mesh = model.meshes.front();
    for (int i = 0; i < 250; ++i) {
        const vec3 from(-4, std::sin(i), -5);
        const vec3 to(4, 2 * std::cos(7 * i), -5);
        for (const vec3& corner : {from, to, 1.2f * (glm::mix(from, to, 0.37f) - vec3(0, 8e-6f, 0))}) {
            mesh.parts.front().indices.push_back(static_cast<uint32_t>(mesh.vertices.size()));
            mesh.vertices.push_back({corner});
        }
    }
    LoadedScene loaded(buildScene(std::move(model)));
    const Scene& scene = loaded.scene();
    const Chunk& chunk = *scene.chunks[0];
    const View view = loaded.view({}, {640, 360});

    // Leaving out a triangle gives the draws an index buffer of their own, and so one batch.
    const auto depthWith = [&](int mostOutOfView) {
        std::vector<Draw> draws;
        for (uint32_t cluster = 0; cluster < chunk.clusters.size(); ++cluster) {
            Draw& draw = draws.emplace_back(Draw{{0, 0, cluster}});
            for (uint32_t i = 0; i < chunk.clusters[cluster].triangleCount; ++i) {
                const vec3 corner =
                    chunk.worldCorners(scene.instances[0], chunk.clusters[cluster].firstTriangle + i)[0];
                if (corner.x - view.eye.x < 30 || mostOutOfView-- > 0) draw.triangles.set(i);
            }
        }
        gl::Target target;
        target.resize(view.size);
        loaded.renderer().begin(view, target, Look::Plain);
        loaded.renderer().clear();
        EXPECT_EQ(loaded.renderer().draw({draws}), 1U);
        return target.readDepth();
    };
    EXPECT_TRUE(depthWith(0) == depthWith(1));
}

TEST_F(EveryTechnique, HiddenTrianglesSeenEdgeOnDoNotShowThroughAWall) {
    Model model;
    test::addQuad(model, {-9, -9, -3}, {9, -9, -3}, {9, 9, -3}, {-9, 9, -3});
    const uint32_t twoSided = test::addMaterial(model, vec4(1), Sidedness::Two);
    for (int i = 0; i < 250; ++i) {
        const vec3 from(-4, std::sin(i), -5);
        const vec3 to(4, 2 * std::cos(7 * i), -5);
        const vec3 away = 1.5f * (glm::mix(from, to, 0.37f) - vec3(0, 4e-6f, 0));
        test::addQuad(model, from, to, away, away, twoSided);
    }
    LoadedScene loaded(buildScene(std::move(model)));
    const View view = loaded.view({}, {640, 360});
    gl::Target target;
    Pipeline none(loaded, parsePipeline("none"));
    drawAndWait(none, view, target, {Look::Plain});
    EXPECT_NEAR(std::ranges::max(target.readDepth()) * 3 / view.nearDistance, 1, 1e-4);

    const test::Playback played = test::Player(loaded, {Camera{}}, view.size).play("raster");
    EXPECT_EQ(played.wrongPixels, 0U);
    EXPECT_EQ(played.counts.trianglesDrawn, 2U);
}

TEST_F(EveryTechnique, IsExactAndCullsWithAnOrthographicCameraUnlessItNeedsAPoint) {
    LoadedScene loaded(buildScene(test::randomTown(2)));
    std::vector<Camera> cameras = randomCameras(9);  // The near plane cuts through the town.
    cameras.push_back(Camera::lookingAt({0, 3, 200}, {0, 3, 0}, UpAxis::Y));
    cameras.push_back(Camera::lookingAt({0, 900, 0}, {0, 0, 0}, UpAxis::Y));
    cameras.push_back(Camera::lookingAt({300, 40, 200}, {0, 0, 0}, UpAxis::Y));
    for (size_t i = 0; i < cameras.size(); ++i) cameras[i].orthographicHeight = std::array{30.0, 4.0, 110.0}[i % 3];
    test::Player player(loaded, cameras, {321, 203});
    for (const std::string& pipeline : exactPipelines()) {
        const test::Playback played = player.play(pipeline);
        EXPECT_EQ(played.wrongPixels, 0U) << pipeline;
        for (const TechniqueRow* row : parsePipeline(pipeline).techniques) {
            if (row->stage == Stage::Prepass || row->stage == Stage::Detail) continue;
            EXPECT_EQ(played.counts.trianglesCulled[row->stage] > 0, row->orthographic)
                << pipeline << ": " << row->name;
        }
    }
    EXPECT_EQ(player.play("queries,volume=obb").wrongPixels, 0U);
    EXPECT_GT(player.play("detail,detail-pixels=400").counts.trianglesCulled[Stage::Detail], 0U);
    EXPECT_LT(player.play("frustum,raster").counts.trianglesDrawn, player.play("frustum").counts.trianglesDrawn / 3);
}

}  // namespace
}  // namespace sightline
