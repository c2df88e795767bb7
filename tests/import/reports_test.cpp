// The cases in tests/data/reports, which users of other viewers reported, and others of their kinds.
#include <fmt/format.h>

#include "import/clean_up.h"
#include "import/earth.h"
#include "models.h"

namespace sightline::test {
namespace {

using namespace std::string_literals;
using Reports = ModelFiles;

Model report(const std::string& file) {
    return importFile(dataFile("reports/" + file));
}

size_t twoSidedTriangles(Model model) {
    const Scene scene = buildScene(std::move(model));
    size_t count = 0;
    for (const Instance& instance : scene.instances) {
        for (const Cluster& cluster : scene.chunkOf(instance).clusters) {
            if (scene.surfaces[cluster.surface].twoSided) count += cluster.triangleCount;
        }
    }
    return count;
}

TEST_F(Reports, FacesWrittenBackToBackShowOnlyTheirFronts) {
    EXPECT_EQ(twoSidedTriangles(report("two-sided-faces/model.dae")), 0U);
    EXPECT_EQ(twoSidedTriangles(report("two-sided-faces/model.obj")), 0U);

    write("a.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 0 1\n");
    const std::string start =
        "mtllib a.mtl\nv 0 0 0\nv 3 0 0\nv 3 3 0\nv 0 3 0\nv 1 1 0\nv 2 1 0\nv 1 2 0\nv 9 0 5\nusemtl a\n";
    // Along the other diagonal, and beside a face that has no back.
    EXPECT_EQ(twoSidedTriangles(read("a.obj", start + "f 1 2 3\nf 1 3 4\nf 2 8 3\nusemtl b\nf 4 2 1\nf 4 3 2\n")), 1U);
    // A pane that faces the other way in a wall's hole is not the back of that wall.
    EXPECT_EQ(twoSidedTriangles(read("a.obj", start + "f 1 2 6 5\nf 2 3 7 6\nf 3 4 7\nf 4 1 5 7\nusemtl b\nf 5 7 6\n")),
              8U);
}

TEST_F(Reports, WhatAFileHidesIsNotDrawn) {
    for (const char* file : {"node-visibility/model.gltf", "fbx-hidden/model.fbx"}) {
        EXPECT_TRUE(spans(report(file), {-1, -1, 0}, {1, 1, 0})) << file;
    }
    const std::string fbx = readFile(dataFile("reports/fbx-hidden/model.fbx"));
    EXPECT_EQ(read("a.fbx", replaced(fbx, R"("Visibility", "Visibility", "", "A",0)", R"("Show", "bool", "", "",0)"))
                  .instances.size(),
              1U);
    EXPECT_EQ(read("a.fbx", replaced(fbx,
                                     R"("A",0)"
                                     "\n",
                                     R"("A",1)"
                                     "\n"))
                  .instances.size(),
              2U);

    // In a binary file every length must still add up.
    std::string binary = "Kaydara\0S\x0a\0\0\0VisibilityS\x0a\0\0\0VisibilityS\0\0\0\0S\x01\0\0\0A"s;
    cleanUpForAssimp(binary, "a.fbx");
    EXPECT_EQ(binary, "Kaydara\0S\x0a\0\0\0VisibilityS\x06\0\0\0NumberS\x04\0\0\0    S\x01\0\0\0A"s);
}

TEST_F(Reports, TexturesInDdsAndInAKmzShowTheirQuarters) {
    for (const char* file : {"dds-texture/model.obj", "kmz-texture/model.kmz"}) {
        const Model model = report(file);
        const std::vector<u8vec4>& pixels = model.images.at(0).pixels;
        EXPECT_TRUE(pixels.front().r > 190 && pixels.front().g < 60) << file;
        EXPECT_TRUE(pixels.back().r > 190 && pixels.back().g > 190 && pixels.back().b < 60) << file;
        EXPECT_TRUE(model.warnings.empty()) << file;
    }
}

TEST_F(Reports, AnEarthCentredFileKeepsItsCoordinatesAndIsSeenLevel) {
    const Scene scene = buildScene(report("ecef-tile/model.gltf"));
    const dvec3 plumb(0.6568367924786735, 0.7431448254773942, -0.127676138775032);
    EXPECT_LT(glm::distance(scene.vertical(), plumb), 0.005);
    EXPECT_NEAR(glm::dot(scene.cameras[0].right(), plumb), 0, 0.005);
    EXPECT_NEAR(scene.cameras[0].position.x, 4182080, 300);
}

TEST_F(Reports, AMapWhoseNorthingIsTheEarthsRadiusIsNotEarthCentred) {
    ASSERT_TRUE(isOnEarth({500000, 6358000, 50}));
    EXPECT_FALSE(read("a.obj", "v 500000 6358000 50\nv 500090 6358000 50\nv 500000 6358090 60\nf 1 2 3\n").zenith);
}

TEST_F(Reports, AssimpCanBeAskedToReadWhatWeRead) {
    // Only assimp rounds these coordinates to floats.
    const std::string file = write("a.obj", "v 5400000.2 0 0\nv 5400001 0 0\nv 5400000 1 0\nf 1 2 3\n");
    EXPECT_TRUE(importFile(file).warnings.empty());
    EXPECT_TRUE(warnsOnce(importFile(file, {.reader = Reader::Assimp}), "500 mm apart"));
}

TEST(RealScenes, FromSketchUpFindTheirTexturesAndDoNotFight) {
    SKIP_WITHOUT_REAL_SCENES();
    EXPECT_TRUE(importFile(realScene("gazebo/school/meshes/school.dae")).warnings.empty());
    EXPECT_LT(twoSidedTriangles(importFile(realScene("gazebo/willowgarage"))), 500U);
}

}  // namespace
}  // namespace sightline::test
