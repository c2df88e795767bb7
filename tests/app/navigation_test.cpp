// Moving through a scene: by the user's input, and along the tours that are made for it.
#include <gtest/gtest.h>

#include <algorithm>

#include "app/navigation/navigator.h"
#include "import/import.h"
#include "spatial/indexed_scene.h"
#include "spatial/raycast.h"
#include "spatial/tour/tour.h"
#include "support/files.h"
#include "support/shapes.h"

namespace sightline {
namespace {

constexpr double kEye = 1.65;
const NavigationInput kForward{.move = {0, 0, 1}};

void hold(Navigator& navigator, const NavigationInput& input, double seconds, double frame = 1.0 / 50) {
    for (long i = 0; i < std::lround(seconds / frame); ++i) navigator.update(input, frame);
}

Navigator walkerAt(const IndexedScene& world, const dvec3& eye, const dvec3& target) {
    Navigator navigator(world.hierarchy(), Camera::lookingAt(eye, target, world.scene.up));
    navigator.setMode(MoveMode::Walk);
    hold(navigator, {}, 2);
    return navigator;
}

IndexedScene loadReal(const std::string& file) {
    Progress progress;
    return IndexedScene(loadScene({test::realScene(file)}, {.cache = false}, progress));
}

/// A floor at y = 0 with a wall across it at z = -5, which has a gap of 60 cm at x = 0. A steep stair climbs along +x
/// from x = 2 to a landing 3 m up.
Model yard(const std::string& leafInGap = "") {
    Model model;
    test::addBox(model, {-30, -1, -30}, {30, 0, 30});
    test::addBox(model, {-30, 0, -5.02f}, {-0.3f, 3, -5});
    test::addBox(model, {0.3f, 0, -5.02f}, {30, 3, -5});
    for (int step = 0; step < 15; ++step) {
        const auto i = static_cast<float>(step);
        test::addBox(model, {2 + 0.22f * i, 0.2f * i, 2}, {12, 0.2f * i + 0.2f, 2.8f});
    }
    if (!leafInGap.empty()) {
        test::addBox(model, {-0.3f, 0, -5.02f}, {0.3f, 3, -5});
        model.instances.back().name = leafInGap;
    }
    return model;
}

/// The same model with Z up, in centimetres, far from the origin.
const dmat4 kSurveyed(dvec4(100, 0, 0, 0), dvec4(0, 0, 100, 0), dvec4(0, -100, 0, 0), dvec4(4e7, 5e8, 0, 1));

Model surveyed(Model model) {
    for (ModelInstance& instance : model.instances) instance.transform = kSurveyed * instance.transform;
    model.up = UpAxis::Z;
    model.metresPerUnit = 0.01;
    return model;
}

/// Closed houses 14 m wide between streets of 6 m, with no ground, their feet at y = 7.
Model groundlessTown() {
    Model model;
    for (int i = 0; i < 100; ++i) {
        const vec3 corner(20 * (i % 10) - 97, 7, 20 * (i / 10) - 97);
        test::addBox(model, corner, corner + vec3(14, 12, 14));
    }
    return model;
}

TEST(Flying, FollowsTheViewAndTheWheel) {
    const IndexedScene world(buildScene(yard()));
    Navigator navigator(world.hierarchy(), Camera::lookingAt({0, 5, 0}, {0, 5, -1}, UpAxis::Y));
    navigator.update({.turn = {kPi / 2, 0}}, 0);
    const double speed = navigator.speed();
    hold(navigator, kForward, 1);
    EXPECT_LT(glm::distance(navigator.camera().position, dvec3(speed, 5, 0)), 1e-4);
    navigator.update({.wheel = 4}, 0);
    EXPECT_GT(navigator.speed(), 2 * speed);

    navigator.update({.turn = {0, 10}}, 0);
    EXPECT_GT(navigator.camera().forward().x, 0) << "looking up must not flip the view over";
    EXPECT_NEAR(navigator.camera().right().y, 0, 1e-9);
}

TEST(Flying, GlidesToJustBeforeAClickedPoint) {
    const IndexedScene world(buildScene(yard()));
    Navigator navigator(world.hierarchy(), Camera::lookingAt({-5, 2, 15}, {0, 2, 0}, UpAxis::Y));
    EXPECT_FALSE(navigator.goTo({{-5, 2, 15}, {0, 1, 0}}));
    ASSERT_TRUE(navigator.goTo({{-5, 2, 15}, {0, 0, -1}}));
    hold(navigator, {}, 0.2);
    EXPECT_TRUE(navigator.moving());
    EXPECT_GT(navigator.camera().position.z, 5);
    hold(navigator, {}, 1);
    EXPECT_FALSE(navigator.moving());
    EXPECT_NEAR(navigator.camera().position.z, -2, 1.5);
}

TEST(Orbiting, KeepsWhatIsLookedAtInTheMiddle) {
    const IndexedScene world(buildScene(yard()));
    const dvec3 spot(-10, 0, 10);
    Navigator navigator(world.hierarchy(), Camera::lookingAt({-10, 2, 14}, spot, UpAxis::Y));
    navigator.setMode(MoveMode::Orbit);
    navigator.update({.turn = {1, -0.3f}, .wheel = 1}, 0.1);
    const Camera& camera = navigator.camera();
    EXPECT_GT(std::abs(camera.position.x - spot.x), 1);
    EXPECT_LT(glm::distance(camera.position + camera.forward() * (std::sqrt(20.0) / 1.25), spot), 1e-3);
}

class Walking : public testing::TestWithParam<double> {};
INSTANTIATE_TEST_SUITE_P(SecondsPerFrame, Walking, testing::Values(0.01, 0.5));

TEST_P(Walking, SlidesAlongAThinWallEvenAtARun) {
    const IndexedScene world(buildScene(yard()));
    Navigator navigator = walkerAt(world, {-3, 9, 0}, {-4, 9, -2});
    hold(navigator, {.move = {0, 0, 1}, .run = true}, 4, GetParam());
    const dvec3 eye = navigator.camera().position;
    EXPECT_NEAR(eye.z, -4.78, 0.05);
    EXPECT_LT(eye.x, -11);
    EXPECT_NEAR(eye.y, kEye, 1e-3);
}

TEST_P(Walking, ClimbsASteepStairAndFallsOffItsEndWithEitherAxisUp) {
    for (const bool turned : {false, true}) {
        const dmat4 toFile = turned ? kSurveyed : dmat4(1);
        const IndexedScene world(buildScene(turned ? surveyed(yard()) : yard()));
        Navigator navigator = walkerAt(world, toFile * dvec4(0, 2, 2.4, 1), toFile * dvec4(1, 2, 2.4, 1));
        const auto eye = [&] { return glm::inverse(toFile) * dvec4(navigator.camera().position, 1); };
        hold(navigator, kForward, 5, GetParam());
        EXPECT_NEAR(eye().y, 3 + kEye, 0.01);
        hold(navigator, kForward, 4, GetParam());
        EXPECT_NEAR(eye().y, kEye, 0.01);
    }
}

TEST_P(Walking, PassesANarrowGapAndADoorButNotAPanel) {
    const auto passes = [](const std::string& leaf, bool throughWalls) {
        const IndexedScene world(buildScene(yard(leaf)));
        Navigator navigator = walkerAt(world, {0.15, 2, -2}, {0.15, 2, -5});
        hold(navigator, {.move = {0, 0, 1}, .throughWalls = throughWalls}, 3, GetParam());
        return navigator.camera().position.z < -6;
    };
    EXPECT_TRUE(passes("", false));
    EXPECT_TRUE(passes("IfcDoor_12", false));
    EXPECT_FALSE(passes("Outdoor panel", false));
    EXPECT_TRUE(passes("Outdoor panel", true));
}

TEST(WalkingAbout, AJumpComesBackDown) {
    const IndexedScene world(buildScene(yard()));
    Navigator navigator = walkerAt(world, {-9, 2, 9}, {0, 2, 9});
    navigator.update({.jump = true}, 0.4);
    EXPECT_GT(navigator.camera().position.y, kEye + 0.7);
    hold(navigator, {}, 2);
    EXPECT_NEAR(navigator.camera().position.y, kEye, 1e-3);
    EXPECT_FALSE(navigator.moving());
}

TEST(WalkingAbout, MissingGroundIsAtTheFeetOfTheBuildings) {
    const IndexedScene world(buildScene(groundlessTown()));
    Navigator navigator = walkerAt(world, {0, 50, 0}, {0, 50, -1});
    hold(navigator, kForward, 5);
    EXPECT_LT(glm::distance(navigator.camera().position, dvec3(0, 7 + kEye, -9)), 0.01);
}

TEST(WalkingAbout, UpTheStairsOfTheDuplex) {
    SKIP_WITHOUT_REAL_SCENES();
    const IndexedScene world = loadReal("duplex/Duplex_A.ifc");
    const Scene& scene = world.scene;
    const auto flight =
        std::ranges::find_if(scene.objects, [](const Object& object) { return object.className == "IfcStairFlight"; });
    ASSERT_NE(flight, scene.objects.end());
    Aabb box;
    vec3 foot(0, 100, 0);
    for (const Instance& instance : scene.instances) {
        const Chunk& chunk = scene.chunkOf(instance);
        for (uint32_t i = 0; i < chunk.triangleCount(); ++i) {
            if (&scene.objects[chunk.objectOf(instance, i)] != &*flight) continue;
            for (const vec3& corner : chunk.worldCorners(instance, i)) {
                box.add(corner);
                if (corner.y < foot.y) foot = corner;
            }
        }
    }
    const double upwards = foot.z < box.centre().z ? 1 : -1;
    const dvec3 start = scene.origin + dvec3(box.centre().x, foot.y + kEye, foot.z - 0.5 * upwards);
    Navigator navigator = walkerAt(world, start, start + dvec3(0, 0, upwards));
    EXPECT_NEAR(navigator.camera().position.y, kEye, 0.1);
    hold(navigator, kForward, 4, 0.5);
    EXPECT_NEAR(navigator.camera().position.y, 3.1 + kEye, 0.1);
}

TEST(WalkingAbout, DownTheNaveOfSibenik) {
    SKIP_WITHOUT_REAL_SCENES();
    const IndexedScene world = loadReal("sibenik/sibenik.glb");
    Navigator navigator = walkerAt(world, {-17, -13, 0}, {0, -13, 0});
    hold(navigator, kForward, 30, 0.1);
    EXPECT_GT(navigator.camera().position.x, 5);
    EXPECT_TRUE(world.scene.core.contains(vec3(navigator.camera().position - world.scene.origin)));
}

/// Makes a tour, and checks what holds for all of them.
Path checkedTour(const IndexedScene& world) {
    Progress progress;
    Path tour = makeTour(world.scene, progress);
    EXPECT_GE(tour.keys.size(), 60U);
    EXPECT_LE(tour.keys.size(), 120U);
    for (size_t i = 1; i < tour.keys.size(); ++i) {
        const PathKey& from = tour.keys[i - 1];
        const PathKey& to = tour.keys[i];
        const Ray leg{from.position - world.scene.origin, to.position - from.position};
        EXPECT_FALSE(castRay(world.hierarchy(), {.ray = leg, .to = 1, .faces = Faces::Two})) << "key " << i;
        EXPECT_GT(to.time, from.time);
        EXPECT_GT(std::abs(glm::dot(from.rotation, to.rotation)), std::cos(glm::radians(50.0) / 2)) << "key " << i;
    }
    EXPECT_EQ(makeTour(world.scene, progress).keys.back().position, tour.keys.back().position);
    return tour;
}

Aabb extentOf(const Path& tour) {
    Aabb extent;
    for (const PathKey& key : tour.keys) extent.add(vec3(key.position));
    return extent;
}

TEST(Tour, KeepsToTheStreetsOfATownWithNoGround) {
    const Path tour = checkedTour(IndexedScene(buildScene(groundlessTown())));
    for (const PathKey& key : tour.keys) {
        const dvec3 inBlock = glm::mod(key.position + 97.0, 20.0);
        EXPECT_TRUE(inBlock.x > 14 || inBlock.z > 14);
        EXPECT_NEAR(key.position.y, 7 + kEye, 1e-3);
    }
    EXPECT_GT(maxComponent(extentOf(tour).size()), 60);
}

TEST(Tour, PrefersTheStreetsToAFlatRoofAmongTowers) {
    Model model = groundlessTown();
    test::addBox(model, {103, 7, -97}, {303, 17, 97});
    for (int i = 0; i < 36; ++i) {
        const vec3 corner(105 + 35 * (i % 6), 7, 35 * (i / 6) - 95);
        test::addBox(model, corner, corner + vec3(15, 30, 15));
    }
    EXPECT_NEAR(extentOf(checkedTour(IndexedScene(buildScene(model)))).max.y, 7 + kEye, 1e-3);
}

TEST(Tour, GoesFromRoomToRoom) {
    Model model;
    test::addBox(model, {-8, -0.2f, -4}, {8, 0, 4});
    test::addBox(model, {-8, 3, -4}, {8, 3.2f, 4});
    for (const float side : {-1.0f, 1.0f}) {
        test::addBox(model, {-8, 0, 4 * side - 0.1f}, {8, 3, 4 * side + 0.1f});
        test::addBox(model, {8 * side - 0.1f, 0, -4}, {8 * side + 0.1f, 3, 4});
        test::addBox(model, {-0.1f, 0, 2.3f * side - 1.7f}, {0.1f, 3, 2.3f * side + 1.7f});
    }
    const Aabb extent = extentOf(checkedTour(IndexedScene(buildScene(model))));
    EXPECT_LT(extent.min.x, -3);
    EXPECT_GT(extent.max.x, 3);
    EXPECT_NEAR(extent.max.y, kEye, 1e-3);
}

TEST(Tour, OrbitsALoneObjectOfAnySizeAndAFlatThing) {
    std::array<Model, 3> models;
    test::addBall(models[0], vec3(0), 0.1f, 8);
    test::addBall(models[1], vec3(0), 30, 8);
    test::addQuad(models[2], {-9, 0, 9}, {9, 0, 9}, {9, 0, -9}, {-9, 0, -9});
    for (const Model& model : models) {
        const IndexedScene world(buildScene(model));
        for (const Camera& camera : checkedTour(world).frames()) {
            EXPECT_FALSE(world.scene.bounds.contains(vec3(camera.position)));
            EXPECT_GT(glm::dot(camera.forward(), glm::normalize(-camera.position)), 0.999);
        }
    }
}

TEST(Tour, IsAtStreetLevelInRealTowns) {
    SKIP_WITHOUT_REAL_SCENES();
    for (const char* file : {"munich/munich.obj", "middelburg/10-72-338-LoD22-3D.obj"}) {
        const IndexedScene world = loadReal(file);
        size_t covered = 0;
        const Path tour = checkedTour(world);
        for (const PathKey& key : tour.keys) {
            EXPECT_LT(key.position.z, 8.5) << file;
            covered +=
                castRay(world.hierarchy(), {.ray = {key.position - world.scene.origin, {0, 0, 1}}, .faces = Faces::Two})
                    ? 1
                    : 0;
        }
        EXPECT_LT(covered, tour.keys.size() / 10) << file;
    }
}

TEST(Tour, StaysInsideRealScenes) {
    SKIP_WITHOUT_REAL_SCENES();
    for (const char* file : {"munich/munich.obj", "middelburg/10-72-338-LoD22-3D.obj", "sibenik/sibenik.glb"}) {
        const IndexedScene world = loadReal(file);
        for (const PathKey& key : checkedTour(world).keys)
            ASSERT_TRUE(world.scene.core.contains(vec3(key.position - world.scene.origin))) << file;
    }
}

}  // namespace
}  // namespace sightline
