// Portals, pvs and shafts on whole scenes, drawn by the driver.
#include "generate/generate.h"
#include "import/import.h"
#include "import/path_file.h"
#include "prepare/bake.h"
#include "support/buildings.h"
#include "support/files.h"
#include "support/gl_test.h"
#include "support/playback.h"

namespace sightline {
namespace {

constexpr ivec2 kSize(481, 271);

Model generated(const std::string& name) {
    Progress progress;
    return generateModel(name, {}, progress);
}

Scene real(const std::string& file) {
    Progress progress;
    return loadScene({test::realScene(file)}, {}, progress);
}

/// The share of the frustum's triangles that a technique draws. It expects no wrong pixel.
double shareDrawn(test::Player& player, const std::string& technique) {
    const test::Playback played = player.play("frustum," + technique);
    EXPECT_EQ(played.wrongPixels, 0U) << technique;
    return static_cast<double>(played.counts.trianglesDrawn) /
           static_cast<double>(player.play("frustum").counts.trianglesDrawn);
}

using Cells = test::GlTest;

TEST_F(Cells, AuthoredPortalsRemoveFourFifthsOfTheOffices) {
    LoadedScene loaded(buildScene(generated("offices")));
    test::Player player(loaded, loaded.scene().tour.frames(8), kSize);
    EXPECT_LT(shareDrawn(player, "portals"), 0.2);
    EXPECT_EQ(knownCells(loaded.scene(), loaded.sideTables()).warnings, std::vector<std::string>());
}

TEST_F(Cells, AreFoundInTheOfficesWithNoNamesAndAtAnAngle) {
    Model model = generated("offices");
    model.rooms.clear();
    model.portals.clear();
    for (ModelInstance& instance : model.instances) instance.room = kNone;
    test::turn(model, 30);
    std::vector<Camera> cameras = model.tour.frames(12);
    const glm::dquat turn = glm::angleAxis(glm::radians(30.0), dvec3(0, 1, 0));
    for (Camera& camera : cameras) camera = {turn * camera.position, turn * camera.rotation};

    LoadedScene loaded(buildScene(std::move(model)));
    test::Player player(loaded, cameras, kSize);
    EXPECT_LT(shareDrawn(player, "portals"), 0.25);
    EXPECT_LT(shareDrawn(player, "pvs"), 0.4);
}

TEST_F(Cells, PortalDepthIsLossyOnlyAboveZero) {
    EXPECT_TRUE(parsePipeline("portals,portal-depth=0").exact());
    EXPECT_FALSE(parsePipeline("portals,portal-depth=1").exact());
    LoadedScene loaded(buildScene(test::rowOfRooms(4)));
    test::Player player(loaded, {Camera::lookingAt({2.4, 1, 0.05}, {9.9, 1, 4.5}, UpAxis::Y)}, kSize);
    EXPECT_EQ(player.play("portals").wrongPixels, 0U);
    EXPECT_GT(player.play("portals,portal-depth=1").wrongPixels, 0U);
}

TEST_F(Cells, AreFoundInTheDuplex) {
    SKIP_WITHOUT_REAL_SCENES();
    LoadedScene loaded(real("duplex/Duplex_A.ifc"));
    test::Player player(loaded, readPath(test::realScene("duplex/walk.path")).frames(20), kSize);
    EXPECT_LT(shareDrawn(player, "portals"), 0.6);
    EXPECT_LT(shareDrawn(player, "pvs"), 0.6);
}

TEST_F(Cells, ShaftsHideHalfOfMunich) {
    SKIP_WITHOUT_REAL_SCENES();
    LoadedScene loaded(real("munich/munich.obj"));
    test::Player player(loaded, readPath(test::realScene("munich/walk.path")).frames(20), kSize);
    EXPECT_LT(shareDrawn(player, "shafts"), 0.5);
}

TEST_F(Cells, ShaftsHideHalfOfTheCityWhichHasNoRooms) {
    LoadedScene loaded(buildScene(generated("city")));
    test::Player player(loaded, loaded.scene().tour.frames(4), kSize);
    EXPECT_LT(shareDrawn(player, "portals,shafts"), 0.5);
    EXPECT_EQ(knownCells(loaded.scene(), loaded.sideTables()).cells, 0U);
}

}  // namespace
}  // namespace sightline
