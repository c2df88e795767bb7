// Moving through a scene by the user's input.
#include <gtest/gtest.h>

#include <algorithm>

#include "app/navigation/navigator.h"
#include "app/places.h"
#include "spatial/indexed_scene.h"
#include "support/files.h"
#include "support/shapes.h"

namespace sightline {
namespace {

using test::groundlessTown;
using test::kEye;
using test::loadReal;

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

}  // namespace
}  // namespace sightline
