// What holds for all the methods: their pictures are right, and follow the camera, the world and the culling.
#include "import/import.h"
#include "import/path_file.h"
#include "support/files.h"
#include "views/hidden/studio.h"

namespace sightline::hidden_test {
namespace {

constexpr std::array kSurfaceMethods = {"painter", "painter-bsp", "warnock", "weiler-atherton", "scanline", "raycast"};

/// Quads in a row with a chequered texture: opaque, alpha-tested and blended, and a decal on the wall behind them.
Model texturedSheets() {
    Model model;
    Image& image = model.images.emplace_back(Image{"chequers", 8, 8});
    for (int i = 0; i < 64; ++i) image.pixels.emplace_back(4 * i, 250 - 3 * i, 90, (i / 2 + i / 16) % 2 * 255);
    test::addQuad(model, {-4, -3, -1}, {4, -3, -1}, {4, 3, -1}, {-4, 3, -1});
    model.materials[0].emission = {0.2f, 0, 0};
    test::addQuad(model, {-3, -2, -1}, {3, -2, -1}, {3, -1.5f, -1}, {-3, -1.5f, -1},
                  test::addMaterial(model, {0, 0, 1, 0.5f}, Sidedness::One, AlphaMode::Blend));
    for (int i = 0; i < 3; ++i) {
        const uint32_t material = test::addMaterial(model, vec4(1), Sidedness::Two, static_cast<AlphaMode>(i));
        model.materials[material].image = 0;
        model.materials[material].wrapU = static_cast<Wrap>(i);
        const float x = 1.6f * static_cast<float>(i) - 2.6f;
        const uint32_t mesh = test::addQuad(model, {x, -1, 0}, {x + 2, -1, 1}, {x + 2, 1, 1}, {x, 1, 0}, material);
        for (ModelVertex& vertex : model.meshes[mesh].vertices) vertex.uv = vec2(vertex.position) * 0.7f;
    }
    return model;
}

TEST_F(HiddenViews, CyclicAndPiercingTrianglesMatchTheZBuffer) {
    for (const Model& model : {cyclicTriangles(), piercingTriangles()}) {
        Studio studio(model);
        for (const char* name : kSurfaceMethods) EXPECT_GE(studio.agreement(name), 0.999) << name;
        expectSameLines(studio);
    }
}

TEST_F(HiddenViews, MunichMatchesTheZBuffer) {
    SKIP_WITHOUT_REAL_SCENES();
    Progress progress;
    Studio studio(loadScene({test::realScene("munich/munich.obj")}, {.cache = false}, progress));
    studio.size = {320, 180};
    std::vector<Camera> cameras = readPath(test::realScene("munich/walk.path")).frames(4);
    cameras.push_back(Camera::lookingAt({250, -300, 200}, {0, 0, 0}, UpAxis::Z));
    for (const Camera& camera : cameras) {
        studio.camera = camera;
        for (const char* name : kSurfaceMethods) {
            EXPECT_GE(studio.agreement(name), 0.995) << name;
        }
        expectSameLines(studio);
    }
}

TEST_F(HiddenViews, TownsWithMirroredInstancesAndGlassLookLikeTheShadedView) {
    Studio studio(test::randomTown(3, 4));
    for (uint32_t seed = 0; seed < 6; ++seed) {
        studio.camera = test::randomCamera(seed, 4);
        studio.camera.orthographicHeight = seed == 5 ? 40 : 0;
        studio.faces = static_cast<Faces>(seed % 3);
        const Image shaded = studio.show("shaded");
        for (const char* name : kSurfaceMethods) {
            EXPECT_GE(likeness(studio.show(name), shaded), 0.99) << name << " from camera " << seed;
        }
        expectSameLines(studio);
    }
}

TEST_F(HiddenViews, TexturesAlphaTestsAndDecalsLookLikeTheShadedView) {
    Studio studio(texturedSheets());
    studio.camera = Camera::lookingAt({0, 0, 5}, {0, 0, 0}, UpAxis::Y);
    const Image shaded = studio.show("shaded");
    for (const char* name : kSurfaceMethods) EXPECT_GE(likeness(studio.show(name), shaded), 0.98) << name;
}

TEST_F(HiddenViews, TheNearPlaneCutsAWall) {
    Model model = piercingTriangles();
    addColouredTriangle(model, {-1, -3, 2}, {1, 0, 8}, {-1, 3, 2});
    Scene scene = buildScene(model);
    scene.nearDistance = 1.5f;
    Studio studio(std::move(scene));
    for (const char* name : kSurfaceMethods) EXPECT_GE(studio.agreement(name), 0.999) << name;
}

TEST_F(HiddenViews, AHeapOfTrianglesThatAllPierceEachOtherIsStillRight) {
    Studio studio(heapOfTriangles(150));
    studio.size = {96, 72};
    expectSameLines(studio);
    for (const char* name : kSurfaceMethods) EXPECT_GE(studio.agreement(name), 0.995) << name;
}

TEST_F(HiddenViews, OnlyTheRayTracerSeesWhatWasCulled) {
    Studio studio(test::randomTown(5, 6));
    studio.camera = Camera::lookingAt({90, 30, 95}, {0, 0, 0}, UpAxis::Y);
    studio.size = {120, 90};
    const Image whole = studio.show("raycast");
    const Image traced = studio.show("raytrace");
    studio.cull("frustum,detail,detail-pixels=40");
    for (const char* name : kSurfaceMethods) EXPECT_GE(studio.agreement(name), 0.995) << name;
    EXPECT_LT(likeness(studio.show("raycast"), whole), 1);
    EXPECT_TRUE(studio.show("raytrace").pixels == traced.pixels);
}

TEST_F(HiddenViews, PolygonsComeFromTheDrawnLevelOfDetailAndRaysMeetTheFinest) {
    Model model;
    test::addBall(model, vec3(0), 1, 24);
    Studio studio(model);
    studio.show("raycast");
    const std::vector<TriangleId> finest = studio.owners();
    studio.cull("frustum,lod,lod-pixels=1");
    for (const char* name : {"painter", "painter-bsp", "warnock", "weiler-atherton", "scanline"})
        EXPECT_GE(studio.agreement(name), 0.995) << name;
    EXPECT_FALSE(studio.owners() == finest);
    studio.show("raycast");
    EXPECT_TRUE(studio.owners() == finest);
}

TEST_F(HiddenViews, SmallStepsEndInTheSamePictureAndAMoveStartsAgain) {
    Studio studio(test::randomTown(2, 3));
    for (const char* name : {"hidden-line", "roberts", "painter", "painter-bsp", "warnock", "weiler-atherton",
                             "scanline", "raycast", "raytrace"}) {
        studio.camera = Camera::lookingAt({25, 10, 30}, {0, 0, 0}, UpAxis::Y);
        const Image atOnce = studio.show(name);
        Image inSteps = studio.show(name, 1e-9);
        for (double done = 0; studio.method->completion() < 1; inSteps = studio.step(1e-9)) {
            ASSERT_GT(studio.method->completion(), done) << name;
            done = studio.method->completion();
        }
        EXPECT_TRUE(inSteps.pixels == atOnce.pixels) << name;
        studio.camera.position.x += 3;
        const Image moved = studio.step(1e9);
        EXPECT_TRUE(moved.pixels == studio.show(name).pixels) << name;
    }
}

TEST_F(HiddenViews, APictureFollowsAMoveAndASection) {
    Model model = piercingTriangles();
    test::addBall(model, {1, 0, 0}, 1, 8, test::addMaterial(model, vec4(1), Sidedness::Two));
    for (const char* name : {"painter-bsp", "warnock", "weiler-atherton"}) {
        Studio studio(model);
        const Image before = studio.show(name);
        World& world = studio.world();
        mat4x3 transform = world.instance(0).transform;
        transform[3].x -= 0.7f;
        world.change([&](World::Editor& editor) { editor.move(world.handleOf(0), transform); });
        const Image moved = studio.step(1e9);
        EXPECT_LT(likeness(moved, before), 0.99) << name;
        EXPECT_GE(studio.agreement(), 0.995) << name;

        const std::array sections = {Plane::through({0, 0.3, 0}, glm::normalize(dvec3(0.2, -1, -0.3)))};
        world.change([&](World::Editor& editor) { editor.setSections(sections); });
        const Image cut = studio.step(1e9);
        EXPECT_LT(likeness(cut, moved), 0.99) << name;
        EXPECT_GE(likeness(cut, studio.show("shaded")), 0.99) << name;
        expectSameLines(studio);
    }
}

TEST_F(HiddenViews, ASceneThatIsTooLargeIsRefusedUntilCullingLeavesLess) {
    Model model;
    test::addBall(model, vec3(0), 0.1f, 72);
    for (int i = 1; i < 110; ++i) {
        model.instances.push_back(model.instances[0]);
        model.instances.back().transform[3].z = -0.3 * i;
    }
    Studio studio(model);
    studio.size = {16, 12};
    const Camera alongTheRow = studio.camera;
    for (const char* name : {"roberts", "painter-bsp", "weiler-atherton"}) {
        studio.camera = alongTheRow;
        studio.show(name, 35);
        EXPECT_EQ(studio.method->completion(), 1) << name;
        ASSERT_FALSE(studio.method->legend().empty()) << name;
        EXPECT_TRUE(studio.method->legend()[0].first.starts_with("The scene is too large")) << name;
        studio.camera = Camera::lookingAt({0.3, 0, 0.1}, {0, 0, 0.15}, UpAxis::Y);
        studio.step(1e9);
        EXPECT_TRUE(studio.method->legend().empty()) << name;
    }
}

}  // namespace
}  // namespace sightline::hidden_test
