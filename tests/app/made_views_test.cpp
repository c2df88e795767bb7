// The cameras that are made for a scene: its tour, its opening view, and where a walk begins.
#include <gtest/gtest.h>

#include "app/places.h"
#include "culling/view.h"
#include "scene/framing.h"
#include "spatial/raycast.h"
#include "spatial/tour/entrance.h"
#include "spatial/tour/tour.h"

namespace sightline {
namespace {

using test::groundlessTown;
using test::kEye;
using test::loadReal;

/// A hall of 30 by 12 metres with a suspended ceiling, a roof high above that, and a
/// door in the middle of its west end.
Model hall() {
    Model model;
    test::addBox(model, {-15, -0.2f, -6}, {15, 0, 6});
    test::addBox(model, {-15, 2.6f, -6}, {15, 2.65f, 6});
    test::addBox(model, {-15, 6, -6}, {15, 6.2f, 6});
    test::addBox(model, {15, 0, -6}, {15.2f, 6, 6});
    for (const float side : {-1.0f, 1.0f}) {
        test::addBox(model, {-15, 0, 6 * side - 0.1f}, {15, 6, 6 * side + 0.1f});
        test::addBox(model, {-15.2f, 0, 3.25f * side - 2.75f}, {-15, 6, 3.25f * side + 2.75f});
        // Partitions up to the ceiling make the room the more cramped of the two spaces.
        for (const float x : {-8.0f, 0.0f, 8.0f})
            test::addBox(model, {x, 0, 3.5f * side - 2.5f}, {x + 0.1f, 2.6f, 3.5f * side + 2.5f});
    }
    test::addBox(model, {-15.2f, 2.1f, -0.5f}, {-15, 6, 0.5f});
    test::addBox(model, {-15.12f, 0, -0.5f}, {-15.08f, 2.1f, 0.5f});
    model.instances.back().name = "front door";
    return model;
}

double viewAlong(const IndexedScene& world, const Camera& camera) {
    const Ray ray{camera.position - world.scene.origin, camera.forward()};
    const std::optional<RayHit> hit = castRay(world.hierarchy(), {.ray = ray, .faces = Faces::Two});
    return hit ? hit->where.t : 1e9;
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

TEST(Tour, KeepsBelowASuspendedCeilingAndLooksAlongOpenSpace) {
    const IndexedScene world(buildScene(hall()));
    int facingAWall = 0;
    for (const Camera& camera : checkedTour(world).frames()) {
        EXPECT_NEAR(camera.position.y, kEye, 1e-3);
        facingAWall += viewAlong(world, camera) < 1.5 ? 1 : 0;
    }
    EXPECT_LE(facingAWall, 5);
}

TEST(Tour, WalksAtTheLevelOfTheDoorsInTheRealOfficeWhichHasNoFloors) {
    SKIP_WITHOUT_REAL_SCENES();
    const IndexedScene world = loadReal("office/Office_A.ifc");
    int facingAWall = 0;
    for (const Camera& camera : checkedTour(world).frames()) {
        const double feet = camera.position.y - kEye;
        EXPECT_LT(std::min(std::abs(feet), std::abs(feet - 4.27)), 0.06) << feet;
        facingAWall += viewAlong(world, camera) < 1.5 ? 1 : 0;
    }
    EXPECT_LE(facingAWall, 10);
}

TEST(Tour, WalksBetweenWallsWhoseFacesLieBackToBack) {
    SKIP_WITHOUT_REAL_SCENES();
    EXPECT_NEAR(extentOf(checkedTour(loadReal("gazebo/willowgarage/meshes/willowgarage_visual.dae"))).max.y, kEye, 0.1);
}

TEST(WalkIn, IsJustInsideTheOuterDoor) {
    const IndexedScene world(buildScene(hall()));
    const Camera camera = walkInView(world.hierarchy());
    EXPECT_LT(glm::distance(camera.position, dvec3(-14.1, kEye, 0)), 0.8);
    EXPECT_GT(camera.forward().x, 0.4);
    EXPECT_GT(viewAlong(world, camera), 5);
}

TEST(WalkIn, IsInAStreetOrBeforeALoneThing) {
    const IndexedScene town(buildScene(groundlessTown()));
    const Camera inStreet = walkInView(town.hierarchy());
    const dvec3 inBlock = glm::mod(inStreet.position + 97.0, 20.0);
    EXPECT_TRUE(inBlock.x > 14 || inBlock.z > 14);
    EXPECT_NEAR(inStreet.position.y, 7 + kEye, 1e-3);
    EXPECT_GT(viewAlong(town, inStreet), 10);

    Model model;
    test::addBall(model, {0, 2, 0}, 2, 8);
    const IndexedScene ball(buildScene(model));
    EXPECT_NEAR(walkInView(ball.hierarchy()).position.y, kEye, 1e-3);
    EXPECT_LT(viewAlong(ball, walkInView(ball.hierarchy())), 10);
}

TEST(Overview, FillsItsPartOfThePictureAndStaysWithinIt) {
    const dvec2 low(-0.4, -0.7);
    const dvec2 high(0.9, 0.8);
    for (const vec3& size : {vec3(30, 8, 10), vec3(0.01f, 0.05f, 0.01f), vec3(900, 1, 700)}) {
        Model model;
        test::addBox(model, vec3(5), vec3(5) + size);
        const Scene scene = buildScene(model);
        const View view(scene, overviewWithin(scene, low, high, 16.0 / 9, 60), {1280, 720});
        Aabb seen;
        for (const vec3& corner : scene.chunks[0]->positions) {
            const dvec3 inWorld = scene.instances[0].transform * vec4(corner, 1);
            const dvec4 clip = view.clipFromRelative * dvec4(inWorld - view.eye, 1);
            seen.add(vec3(dvec3(clip) / clip.w));
        }
        EXPECT_TRUE((Aabb{vec3(low, 0), vec3(high, 1)}.grown(1e-3f).contains(seen))) << size.x;
        EXPECT_GT(std::max(seen.size().x / (high.x - low.x), seen.size().y / (high.y - low.y)), 0.99) << size.x;
    }
}

}  // namespace
}  // namespace sightline
