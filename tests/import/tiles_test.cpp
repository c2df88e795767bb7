#include <fmt/format.h>

#include "import/earth.h"
#include "models.h"

namespace sightline::test {
namespace {

std::string words(const std::vector<size_t>& values) {
    return bytesOf(std::vector<uint32_t>(values.begin(), values.end()));
}

/// A triangle that stands upright: 1 m to the east, and 2 m up.
std::string triangleGlb(const std::string& more = "") {
    const std::string json = R"({"nodes":[{"mesh":0}],"meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],)" +
                             more +
                             R"("accessors":[{"bufferView":0,"count":3,"type":"VEC3","componentType":5126}],)"
                             R"("bufferViews":[{"buffer":0,"byteLength":36}],"buffers":[{"byteLength":36}]})";
    return "glTF" + words({2, 64 + json.size(), json.size()}) + "JSON" + json + words({36}) + std::string("BIN\0", 4) +
           bytesOf<vec3>({{0, 0, 0}, {1, 0, 0}, {0, 2, 0}});
}

/// `format` is the word that only i3dm has.
std::string tileOf(const std::string& magic, const std::string& json, const std::string& binary,
                   const std::string& body, const std::string& format = "") {
    const std::string rest = words({json.size(), binary.size(), 0, 0}) + format + json + binary + body;
    return magic + words({1, 12 + rest.size()}) + rest;
}

std::string moved(double x) {
    return fmt::format(R"("transform":[1,0,0,0,0,1,0,0,0,0,1,0,{},0,0,1])", x);
}

class Tiles : public ModelFiles {
protected:
    Tiles() { write("t.glb", triangleGlb()); }

    static std::string tileset(const std::string& root) { return R"({"geometricError":1,"root":{)" + root + "}}"; }
    Model readRoot(const std::string& root) const { return read("tileset.json", tileset(root)); }

    static std::string child(const std::string& uri, double x) {
        return fmt::format(R"({{"content":{{"uri":"{}"}},{}}})", uri, moved(x));
    }
};

TEST_F(Tiles, ChildrenReplaceTheirParentOrAddToIt) {
    const std::string rest = R"("content":{"uri":"t.glb"},"children":[)" + child("t.glb?v=1", 5) + "]";
    EXPECT_TRUE(spans(readRoot(R"("refine":"REPLACE",)" + rest), {5, 0, 0}, {6, 0, 2}));
    EXPECT_TRUE(spans(readRoot(R"("refine":"ADD",)" + rest), {0, 0, 0}, {6, 0, 2}));
}

TEST_F(Tiles, AnExternalTilesetHasItsOwnFolderAndItsParentsTransform) {
    write("sub/u.glb", triangleGlb());
    write("sub/tiles.json", tileset(R"("contents":[{"uri":"u.glb"}],)" + moved(10)));
    EXPECT_TRUE(spans(readRoot(R"("children":[)" + child("sub/tiles.json", 5) + "]"), {15, 0, 0}, {16, 0, 2}));
    EXPECT_TRUE(spans(importFile(folder_.path()), {15, 0, 0}, {16, 0, 2}));
}

TEST_F(Tiles, OneThatIsMissingOrDamagedGivesAWarning) {
    const auto with = [&](const std::string& uri) {
        return readRoot(R"("content":{"uri":"t.glb"},"children":[)" + child(uri, 5) + "," + child("t.glb", 9) + "]");
    };
    // The file of the same name in another folder is another tile.
    EXPECT_TRUE(warnsOnce(with("3/t.glb"), "left out 1 tile that cannot be found or read, such as \"3/t.glb\""));
    EXPECT_TRUE(warnsOnce(with("tileset.json"), "among its own external tilesets"));
    write("cut.b3dm", tileOf("b3dm", "{}", "", triangleGlb()).substr(0, 99));
    EXPECT_TRUE(warnsOnce(with("cut.b3dm"), "cut.b3dm: is cut short"));
    EXPECT_TRUE(spans(readRoot(R"("content":{"uri":"t.glb"},"children":[)" + child("gone.glb", 5) + "]"), {0, 0, 0},
                      {1, 0, 2}));
}

TEST_F(Tiles, EachKindOfContentStandsInItsPlace) {
    const std::string batched = tileOf("b3dm", R"({"RTC_CENTER":[10,20,30]})", "", triangleGlb());
    EXPECT_TRUE(spans(read("a.b3dm", batched), {10, 20, 30}, {11, 20, 32}));
    EXPECT_TRUE(spans(
        read("a.b3dm", tileOf("b3dm", "", "", triangleGlb(R"("extensions":{"CESIUM_RTC":{"center":[10,20,30]}},)"))),
        {10, 20, 30}, {11, 20, 32}));

    const std::string instanced = tileOf(
        "i3dm",
        R"({"INSTANCES_LENGTH":1,"POSITION":{"byteOffset":0},"NORMAL_RIGHT":{"byteOffset":12},"NORMAL_UP":{"byteOffset":24},"SCALE":{"byteOffset":36}})",
        bytesOf<float>({1, 1, 1, 0, 1, 0, -1, 0, 0, 3}), "t.glb  ", words({0}));
    EXPECT_TRUE(spans(read("a.i3dm", instanced), {1, 1, 1}, {1, 4, 7}));

    const std::string points = tileOf(
        "pnts",
        R"({"POINTS_LENGTH":2,"POSITION_QUANTIZED":{"byteOffset":0},"QUANTIZED_VOLUME_OFFSET":[-5,0,0],"QUANTIZED_VOLUME_SCALE":[1,2,3],"RGB565":{"byteOffset":12}})",
        bytesOf<uint16_t>({0, 0, 0, 65535, 65535, 65535, 0xf800, 0x001f}), "");
    const Model cloud = read("a.pnts", points);
    EXPECT_TRUE(spans(cloud, {-5, 0, 0}, {-4, 2, 3}));
    EXPECT_EQ(cloud.meshes.at(0).vertices.at(1).colour, vec4(0, 0, 1, 1));

    const std::string inner = batched + instanced + points;
    EXPECT_TRUE(spans(read("a.cmpt", "cmpt" + words({1, 16 + inner.size(), 3}) + inner), {-5, 0, 0}, {11, 20, 32}));
}

TEST_F(Tiles, AnImplicitTreeGoesThroughItsSubtrees) {
    // The root and its third child, in Morton order; and under that child's last quarter, one more subtree.
    write("bits.bin", bytesOf<uint8_t>({0b01001, 0b01000, 0, 0b1000}));
    write(
        "0.0.0.json",
        R"({"buffers":[{"uri":"bits.bin"}],"bufferViews":[{"buffer":0,"byteLength":1},)"
        R"({"buffer":0,"byteOffset":1,"byteLength":1},{"buffer":0,"byteOffset":2,"byteLength":2}],)"
        R"("tileAvailability":{"bitstream":0},"contentAvailability":[{"bitstream":1}],"childSubtreeAvailability":{"bitstream":2}})");
    const std::string last = R"({"tileAvailability":{"constant":1},"contentAvailability":[{"constant":1}]})";
    write("2.1.3.json", "subt" + words({1, last.size(), 0, 0, 0}) + last);
    write("1/0/1.glb", triangleGlb());
    write("2/1/3.glb", triangleGlb());
    const std::string tree =
        R"("content":{"uri":"{level}/{x}/{y}.glb"},"implicitTiling":{"subdivisionScheme":"QUADTREE",)"
        R"("subtreeLevels":2,"availableLevels":3,"subtrees":{"uri":"{level}.{x}.{y}.json"}})";
    const Model both = readRoot(R"("refine":"ADD",)" + tree);
    EXPECT_EQ(both.instances.size(), 2U);
    EXPECT_TRUE(both.warnings.empty());
    const Model finest = readRoot(R"("refine":"REPLACE",)" + tree);
    ASSERT_EQ(finest.instances.size(), 1U);
    EXPECT_EQ(finest.instances[0].name, "3.glb");
}

TEST_F(Tiles, OnTheEarthTheyStandLevelAroundTheRootsMiddle) {
    const dvec3 place = earthCentred(2.5, -0.6, 40);
    write(
        "a.i3dm",
        tileOf(
            "i3dm",
            fmt::format(
                R"({{"INSTANCES_LENGTH":1,"POSITION":{{"byteOffset":0}},"EAST_NORTH_UP":true,"RTC_CENTER":[{},{},{}]}})",
                place.x, place.y, place.z),
            bytesOf<float>({0, 0, 0}), triangleGlb(), words({1})));
    const Model model =
        readRoot(R"("boundingVolume":{"region":[2.49,-0.61,2.51,-0.59,0,99]},"content":{"uri":"a.i3dm"})");
    EXPECT_TRUE(spans(model, {0, 0, 40}, {1, 0, 42}));
    EXPECT_EQ(model.up, UpAxis::Z);
}

TEST(RealTiles, OpenLevelAndWhole) {
    SKIP_WITHOUT_REAL_SCENES();
    for (const auto& [name, triangles, height] :
         std::vector<std::tuple<std::string, size_t, double>>{{"city", 480, 14},
                                                              {"TilesetWithTreeBillboards", 51'900, 17},
                                                              {"SparseImplicitOctree", 372, 1},
                                                              {"MultipleContents", 2048, 0.2},
                                                              {"wageningen", 146'666, 67}}) {
        const Model model = importFile(realScene("tiles/" + name));
        EXPECT_EQ(trianglesOf(model).size(), triangles) << name;
        EXPECT_NEAR(extentOf(model).max.z - extentOf(model).min.z, height, 0.03 * height) << name;
        EXPECT_TRUE(model.warnings.empty()) << name;
    }
}

}  // namespace
}  // namespace sightline::test
