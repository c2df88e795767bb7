// Whole loads: the sample cases, assimp and its child process, several files, the guesses and the cache.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <future>

#include "import/archive.h"
#include "import/guess.h"
#include "import/ifc/shapes.h"
#include "import/models.h"
#include "import/scene_cache.h"
#include "platform/desktop.h"
#include "platform/paths.h"
#include "platform/this_process.h"
#include "scene/colour.h"

namespace sightline::test {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

TEST(Cases, EachIsTheGreenSquare) {
    int count = 0;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(platform::toPath(dataFile("files")))) {
        if (entry.path().stem() != "model" || entry.path().extension() == ".mtl") continue;
        SCOPED_TRACE(entry.path());
        ++count;
        const Model model = importFile(platform::toText(entry.path()));
        EXPECT_TRUE(model.warnings.empty());
        EXPECT_EQ(model.up, UpAxis::Y);
        double area = 0;
        for (const WorldTriangle& triangle : trianglesOf(model)) {
            area += triangle.area().z;
            for (const dvec3& corner : triangle.corners) EXPECT_NEAR(maxComponent(glm::abs(corner)), 1, 1e-3);
            vec4 colour = triangle.material.colour * triangle.vertices[0].colour;
            if (triangle.material.image != kNone) colour *= unpackSrgb(model.images[triangle.material.image].pixels[0]);
            // The cases say 200 in bytes and 0.8 in numbers, which glTF alone takes as linear.
            const u8vec4 shown = packSrgb(colour);
            EXPECT_TRUE(shown.g == 200 || shown.g == 204 || colour.g == 0.8f) << int{shown.g};
            EXPECT_EQ(u8vec4(shown.r, 0, shown.b, shown.a), u8vec4(0, 0, 0, 255));
        }
        EXPECT_NEAR(area, 4, 1e-3);
    }
    EXPECT_GE(count, 13);
}

/// The same model with the other axis up.
Model turned(Model model) {
    const dmat4 turn = glm::mat4_cast(glm::angleAxis(model.up == UpAxis::Y ? kPi / 2 : -kPi / 2, dvec3(1, 0, 0)));
    for (ModelInstance& instance : model.instances) instance.transform = turn * instance.transform;
    model.up = model.up == UpAxis::Y ? UpAxis::Z : UpAxis::Y;
    return model;
}

TEST(RealScenes, HaveTheirTrianglesAndAreGuessedUprightEitherWay) {
    SKIP_WITHOUT_REAL_SCENES();
    const std::vector<std::tuple<const char*, uint64_t, UpAxis>> scenes = {
        {"ring-town/ring-town.glb", 7'846'922, UpAxis::Y},
        {"sibenik/sibenik.glb", 75'145, UpAxis::Y},
        {"munich/munich.obj", 38'938, UpAxis::Z},
        {"middelburg/10-72-338-LoD22-3D.obj", 88'529, UpAxis::Z},
        {"duplex/Duplex_A.ifc", 25'489, UpAxis::Y}};
    for (const auto& [file, triangles, up] : scenes) {
        SCOPED_TRACE(file);
        const Model model = importFile(realScene(file));
        // An IFC file holds solids, and each reader cuts a few of them differently.
        EXPECT_NEAR(buildScene(model).triangleCount, triangles, extensionOf(file) == "ifc" ? triangles / 10 : 0);
        EXPECT_EQ(model.up, up);
        EXPECT_EQ(guessUpAxis(model), up);
        EXPECT_NE(guessUpAxis(turned(model)), up);
        EXPECT_EQ(guessMetresPerUnit(model, up), 1);
        EXPECT_TRUE(model.warnings.empty() || (ifc::findIfcPlusPlus().empty() && warnsOnce(model, "window frames")));
    }
}

using Loading = ModelFiles;

/// A gabled house with Z up, centred on the origin so that its place gives nothing away.
std::string houseObj(double unitsPerMetre, double length) {
    std::string text;
    for (const double y : {-length / 2, length / 2}) {
        for (const dvec2 p : {dvec2(-4, -4), dvec2(4, -4), dvec2(4, 1), dvec2(0, 4), dvec2(-4, 1)}) {
            text += fmt::format("v {} {} {}\n", p.x * unitsPerMetre, y * unitsPerMetre, p.y * unitsPerMetre);
        }
    }
    return text + "f 1 2 3 4 5\nf 10 9 8 7 6\nf 1 6 7 2\nf 2 7 8 3\nf 3 8 9 4\nf 4 9 10 5\nf 5 10 6 1\n";
}

TEST_F(Loading, AHouseStandsUprightInAnyUnit) {
    for (const double unitsPerMetre : {1, 100, 1000}) {
        for (const double length : {6, 20}) {
            const Model model = read("house.obj", houseObj(unitsPerMetre, length));
            EXPECT_EQ(model.up, UpAxis::Z);
            EXPECT_EQ(guessUpAxis(turned(model)), UpAxis::Y);
            EXPECT_DOUBLE_EQ(model.metresPerUnit, 1 / unitsPerMetre);
        }
    }
}

TEST_F(Loading, TheFileOverridesTheGuessAndOptionsOverrideTheFile) {
    const std::string file = write("house.obj", "# File units = inches\n" + houseObj(1, 10));
    EXPECT_EQ(importFile(file).metresPerUnit, 0.0254);
    const Model model = importFile(file, {.up = UpAxis::Y, .metresPerUnit = 2});
    EXPECT_EQ(model.up, UpAxis::Y);
    EXPECT_EQ(model.metresPerUnit, 2);
}

TEST_F(Loading, SeveralFilesAreOneScene) {
    write("a.mtl", "newmtl m\nmap_Kd t.png\nnewmtl n\nKd 0 0 1\n");
    write("t.png", pngOf({{1, 2, 3, 255}}));
    const std::string tile = "mtllib a.mtl\no hall-room\nusemtl m\n"s + kTriangleObj;
    Progress progress;
    const Model model = importModel({write("1.obj", "# units: metres\n" + tile), write("2.obj", "# nothing\n"),
                                     write("3.obj", "# units: centimetres\n" + tile + "usemtl n\nf 1 2 3\n")},
                                    {}, progress);
    const std::vector<WorldTriangle> triangles = trianglesOf(model);
    ASSERT_EQ(triangles.size(), 3U);
    EXPECT_EQ(model.images.size(), 1U);
    EXPECT_EQ(triangles[1].material.image, 0U);
    EXPECT_EQ(triangles[2].material.colour, vec4(0, 0, 1, 1));
    EXPECT_DOUBLE_EQ(triangles[2].corners[1].x, 0.01);
    EXPECT_EQ(model.rooms.size(), 1U);
    EXPECT_TRUE(warnsOnce(model, "2.obj: has nothing to draw"));
}

TEST_F(Loading, WhatIsNoModelIsNamedForWhatItIs) {
    EXPECT_TRUE(says(errorOf([&] { importFile(folder_ / "gone.fbx"); }), "gone.fbx: cannot read: No such file"));
    EXPECT_TRUE(says(errorOf([&] { importFile(folder_.path()); }), "is a folder"));
    EXPECT_TRUE(says(refusal("a.obj", ""), "is empty"));
    EXPECT_TRUE(says(refusal("a.fbx", "version https://git-lfs.github.com/spec/v1\n"), "a.fbx: is a Git LFS pointer"));
    EXPECT_TRUE(says(refusal("a.glb", "<!DOCTYPE html>"), "web page"));
    EXPECT_TRUE(says(refusal("a.skp", "SketchUp Model"), "export it as glTF"));
    EXPECT_TRUE(says(refusal("a.usdz", "PK\x03\x04"), "is a USD file, which cannot be read; convert it to glTF"));
    EXPECT_TRUE(says(refusal("a.laz", "LASF"), "is a LAS point cloud"));
    EXPECT_TRUE(says(refusal("a.3dm", "3D Geometry File Format"), "is a Rhino file"));
    EXPECT_TRUE(says(refusal("a.stp", "ISO-10303-21;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));"), "is a STEP file"));
    EXPECT_TRUE(says(refusal("a.bsp", "IBSP"), "is a game's compiled map"));
    EXPECT_TRUE(says(refusal("a.json", "{}"), "is in no format that can be read"));
    EXPECT_TRUE(says(refusal("a.dae", "<COLLADA><asset>"), "a.dae: cannot be read"));
}

TEST_F(Loading, ACancelledLoadThrows) {
    Progress progress;
    progress.cancel();
    EXPECT_THROW(loadScene({write("a.obj", kTriangleObj)}, {}, progress), Cancelled);
}

TEST(Extensions, AreSortedAndIncludeAssimps) {
    const std::vector<std::string> extensions = modelExtensions();
    for (const char* name : {"fbx", "glb", "ifc", "obj"}) {
        EXPECT_TRUE(std::binary_search(extensions.begin(), extensions.end(), name)) << name;
    }
}

using Assimp = ModelFiles;

constexpr const char* kCollada = R"(<?xml version="1.0" encoding="utf-16"?>
<COLLADA version="1.4.1"><asset><unit meter="0.5"/><up_axis>Z_UP</up_axis></asset>
<library_images><image id="i"><init_from>C:\job\WALL.png</init_from></image></library_images>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><lambert>
<diffuse><texture texture="i" texcoord="uv"/></diffuse></lambert></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh><source id="s"><float_array id="a" count="9">0 0 0 2 0 0 0 0 2</float_array>
<technique_common><accessor source="#a" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
<param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
<triangles count="1" material="k"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles>
</mesh></geometry></library_geometries>
<library_nodes><node id="n" name="wall"><instance_geometry url="#g"><bind_material><technique_common>
<instance_material symbol="k" target="#m"/></technique_common></bind_material></instance_geometry></node></library_nodes>
<library_visual_scenes><visual_scene id="w"><node id="r" name="hall-room"><instance_node url="#n"/></node>
<node id="o"><translate>8 0 0</translate><instance_node url="#n"/></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#w"/></scene></COLLADA>
)";

TEST_F(Assimp, KeepsInstancesRoomsAndTexturesInEverySavedForm) {
    write("wall.png", pngOf({{1, 2, 3, 255}}));
    for (const std::string& form : savedForms(kCollada)) {
        const Model model = read("a.dae", form);
        EXPECT_EQ(model.meshes.size(), 1U);
        EXPECT_LT(glm::distance(trianglesOf(model).at(1).corners[2], dvec3(4, 1, 0)), 1e-6);
        EXPECT_EQ(model.up, UpAxis::Y);
        EXPECT_EQ(model.rooms.at(model.instances[0].room), "hall");
        EXPECT_EQ(model.images.at(0).pixels[0], u8vec4(1, 2, 3, 255));
        EXPECT_TRUE(model.warnings.empty());
    }
}

TEST_F(Assimp, WhatItWouldMisreadInSilenceIsReported) {
    EXPECT_TRUE(says(refusal("a.off", "OFF\n3 1 0\n0 0 0\n1,5 0 0\n0 1 0\n3 0 1 2\n"),
                     "a.off: line 4: \"1,5\" has a decimal comma"));
    EXPECT_TRUE(
        warnsOnce(read("a.off", "OFF\n3 1 0\n5400000.2 0 0\n5400001 0 0\n5400000 1 0\n3 0 1 2\n"), "500 mm apart"));
}

class Cache : public ModelFiles {
protected:
    Cache() {
        write("a.mtl", "newmtl m\nmap_Kd t.png\n");
        file_ = write("a.obj", "mtllib a.mtl\nusemtl m\no hall-room\n"s + kTriangleObj + "l 1 2\n");
    }

    Scene load() {
        Progress progress;
        Scene scene = loadScene({file_}, options_, progress);
        fromCache_ = progress.step() == "Reading the prepared scene";
        return scene;
    }

    bool hits() {
        load();
        return fromCache_;
    }

    std::string entry() const {
        return SceneCache(cacheFolder() + "/scenes").fileOf(SceneCache::keyOf({file_}, options_));
    }

    static std::string contentsOf(Scene scene) {
        std::string bytes;
        Archive archive = Archive::appendingTo(bytes);
        transfer(archive, scene);
        return bytes;
    }

    std::string file_;
    ImportOptions options_{.cacheAboveMs = 0};
    bool fromCache_ = false;
};

TEST_F(Cache, GivesTheSameSceneBack) {
    const Scene built = load();
    EXPECT_FALSE(fromCache_);
    const Scene cached = load();
    EXPECT_TRUE(fromCache_);
    EXPECT_EQ(contentsOf(cached), contentsOf(built));
    EXPECT_EQ(cached.chunks.at(0)->positions, built.chunks.at(0)->positions);
    EXPECT_EQ(cached.images.at(0).pixels, built.images.at(0).pixels);
    EXPECT_EQ(cached.warnings, built.warnings);
}

TEST_F(Cache, IsTiedToEveryFileAndOption) {
    const std::vector<std::function<void()>> changes = {
        [&] {
            write("Textures/T.PNG", pngOf({{1, 1, 1, 255}}));
        },  // It was missing.
        [&] {
            write("t.png", pngOf({{2, 2, 2, 255}}));
        },  // A better match.
        [&] {
            write("t.png", pngOf({{3, 3, 3, 255}}));
        },
        [&] { write("a.mtl", "newmtl m\nmap_Kd u.png\n"); },
        [&] {
            const fs::file_time_type time = fs::last_write_time(platform::toPath(file_));
            fs::last_write_time(platform::toPath(write("a.obj", replaced(readFile(file_), "v 1", "v 2"))), time);
        },
        [&] { options_.up = UpAxis::Z; },
        [&] { options_.reader = Reader::Assimp; },
        [&] { options_.metresPerUnit = 3; },
        [&] { options_.build.clusterCost = 1; }};
    load();
    for (const std::function<void()>& change : changes) {
        write("unrelated.png", "");
        EXPECT_TRUE(hits());
        change();
        EXPECT_FALSE(hits()) << &change - changes.data();
    }
}

TEST_F(Cache, IsTiedToWhatAFolderHolds) {
    file_ = folder_.path();
    EXPECT_EQ(load().triangleCount, 1U);
    EXPECT_TRUE(hits());
    write("b.obj", kTriangleObj);
    EXPECT_EQ(load().triangleCount, 2U);
}

TEST_F(Cache, ACutOrCorruptEntryIsRebuilt) {
    write("t.png", pngOf({{2, 2, 2, 255}}));
    const std::vector<vec3> positions = load().chunks.at(0)->positions;
    const std::string whole = readFile(entry());
    for (size_t at = 0; at < whole.size(); at += 61) {
        std::string flipped = whole;
        flipped[at] = static_cast<char>(flipped[at] ^ 0x40);
        for (const std::string& damaged : {flipped, whole.substr(0, at)}) {
            writeFile(entry(), damaged);
            EXPECT_EQ(load().chunks.at(0)->positions, positions);
            EXPECT_FALSE(fromCache_) << at;
        }
    }
    EXPECT_TRUE(hits());
}

TEST_F(Cache, LeavesOutWhatIsQuickOrNotWanted) {
    options_.cacheAboveMs = 1e9;
    load();
    options_ = {.cache = false, .cacheAboveMs = 0};
    load();
    EXPECT_FALSE(fs::exists(platform::toPath(entry())));
}

TEST_F(Cache, EvictsWhatWasUsedLongestAgo) {
    Scene scene = load();
    Evidence evidence;
    Progress progress;
    const SceneCache cache(folder_ / "cache", contentsOf(scene).size() * 5 / 2);
    for (const uint64_t key : {1, 2}) {
        cache.store(key, evidence, scene, progress);
        fs::last_write_time(platform::toPath(cache.fileOf(key)),
                            fs::file_time_type::clock::now() - std::chrono::hours(10 - key));
    }
    const std::string abandoned = write("cache/.sightline-1-0.tmp", "half an entry");
    fs::last_write_time(platform::toPath(abandoned), fs::file_time_type::clock::now() - std::chrono::hours(1));
    EXPECT_TRUE(cache.load(1, progress));
    cache.store(3, evidence, scene, progress);
    EXPECT_TRUE(cache.load(1, progress));
    EXPECT_FALSE(cache.load(2, progress));
    EXPECT_TRUE(cache.load(3, progress));
    EXPECT_FALSE(fs::exists(platform::toPath(abandoned)));
}

TEST_F(Cache, ServesSeveralLoadsAtOnce) {
    const auto loadOften = [&] {
        for (int i = 0; i < 10; ++i) {
            Progress progress;
            const Scene scene = loadScene({file_}, options_, progress);
            EXPECT_EQ(scene.triangleCount, 1U);
            // The missing texture, and nothing about the cache.
            EXPECT_EQ(scene.warnings.size(), 1U) << scene.warnings.back();
            std::error_code ignored;
            if (i % 2 == 0) fs::remove(platform::toPath(entry()), ignored);
        }
    };
    const std::future<void> other = std::async(std::launch::async, loadOften);
    loadOften();
}

TEST_F(Cache, AFolderThatCannotBeWrittenOnlyWarns) {
    const std::string usual = platform::cacheHome();
    platform::setVariable("XDG_CACHE_HOME", file_ + "/below-a-file");
    const Scene scene = load();
    platform::setVariable("XDG_CACHE_HOME", usual);
    EXPECT_EQ(scene.triangleCount, 1U);
    EXPECT_TRUE(says(scene.warnings.back(), "not cached"));
}

}  // namespace
}  // namespace sightline::test
