#include <fmt/format.h>

#include <random>

#include "models.h"

namespace sightline::test {
namespace {

/// The two files named street in tests/data/formats hold the same: a textured wall with a hole, a roof, a blue floor
/// and a tree from a template.
class City : public ModelFiles {
protected:
    City() { write("wall.png", pngOf({{9, 9, 9, 255}})); }

    static std::string json() { return readFile(dataFile("formats/street.city.json")); }
    static std::string gml() { return readFile(dataFile("formats/street.gml")); }

    static void expectTheStreet(const Model& model) {
        EXPECT_TRUE(spans(model, {678000.001, 5403000, 400}, {678004.001, 5403004, 410}, 1e-4));
        EXPECT_EQ(model.up, UpAxis::Z);
        EXPECT_TRUE(model.warnings.empty()) << model.warnings[0];
        ASSERT_EQ(model.instances.size(), 2U);
        for (const ModelInstance& instance : model.instances) {
            EXPECT_EQ(instance.className, instance.name == "wing" ? "BuildingPart" : "SolitaryVegetationObject");
        }
        dvec3 wall(0);
        dvec3 floor(0);
        dvec3 roof(0);
        dvec3 tree(0);
        for (const WorldTriangle& triangle : trianglesOf(model)) {
            const vec4& colour = triangle.material.colour;
            (triangle.material.image != kNone ? wall
             : colour == vec4(0, 0, 1, 0.5)   ? floor
             : colour.r > colour.g            ? roof
                                              : tree) += triangle.area();
            for (int i = 0; i < 3 && triangle.material.image != kNone; ++i) {
                if (triangle.corners[i].z == 403) {
                    EXPECT_EQ(triangle.vertices[i].uv.y, 0);
                }
            }
        }
        EXPECT_LT(glm::distance(wall, dvec3(0, -11, 0)), 1e-4);
        EXPECT_LT(glm::distance(floor, dvec3(0, 0, -8)), 1e-4);
        EXPECT_LT(glm::distance(roof, dvec3(0, 6, 8)), 1e-4);
        EXPECT_LT(glm::distance(tree, dvec3(0, -10, 0)), 1e-4);
    }

    static std::string onePolygon(const std::string& boundaries, const std::string& vertices,
                                  const std::string& more = "") {
        return fmt::format(R"({{"CityObjects":{{"a":{{"type":"Road","geometry":[{{"type":"MultiSurface","lod":1,)"
                           R"("boundaries":[[{}]]}}]}}}},"vertices":[{}],{}"type":"CityJSON","version":"1.0"}})",
                           boundaries, vertices, more);
    }
};

TEST_F(City, JsonInEverySavedForm) {
    for (const std::string& form : savedForms(json())) expectTheStreet(read("a.json", form));
}

TEST_F(City, GmlInEverySavedForm) {
    for (const std::string& form : savedForms(gml())) expectTheStreet(read("a.xml", form));
}

TEST_F(City, GmlOfVersion3NamesRingsInElements) {
    std::string text = replaced(gml(), "<a:target uri=\"#wall\"><a:TexCoordList>",
                                "<a:textureParameterization><a:TextureAssociation><a:target>#wall</"
                                "a:target><a:textureParameterization><a:TexCoordList>");
    text = replaced(text, "</a:TexCoordList></a:target>",
                    "<a:ring>#outer</a:ring><a:ring>#inner</a:ring></a:TexCoordList>"
                    "</a:textureParameterization></a:TextureAssociation></a:textureParameterization>");
    text = replaced(replaced(text, " ring=\"#outer\"", ""), " ring=\"#inner\"", "");
    expectTheStreet(read("a.gml", replaced(replaced(text, "b:boundedBy", "boundary"), "relativeGML", "relative")));
}

TEST_F(City, ASequenceHasItsVerticesInEachFeature) {
    const std::string header =
        R"({"type":"CityJSON","CityObjects":{},"vertices":[],"transform":{"scale":[2,2,2],"translate":[0,0,7]}})"
        "\n";
    const auto feature = [](const std::string& vertices) {
        return replaced(onePolygon("[0,1,2]", vertices), "\"CityJSON\"", "\"CityJSONFeature\"") + "\n";
    };
    const std::string text =
        header + feature("[0,0,0],[1,0,0],[0,1,0]") + "\n\x1e" + feature("[5,0,0],[6,0,0],[5,1,1]");
    EXPECT_TRUE(spans(read("a.city.jsonl", text), {0, 0, 7}, {12, 2, 9}));
    EXPECT_TRUE(says(refusal("a.jsonl", text + feature("[0,0,0]")), "a.jsonl: line 5: it uses vertex 1 of 1"));
}

TEST_F(City, DegreesBecomeMetresEastAndNorthInEitherOrder) {
    // At 60 degrees north, a thousandth of a degree is 55.8 m to the east and 111.4 m to the north.
    const dvec3 half(55.8 / 2, 111.41 / 2, 0);
    const std::string system = R"("metadata":{"referenceSystem":"https://www.opengis.net/def/crs/EPSG/0/4979"},)";
    EXPECT_TRUE(spans(read("a.json", onePolygon("[0,1,2]", "[10,60,0],[10.001,60,0],[10,60.001,9]", system)), -half,
                      half + dvec3(0, 0, 9), 0.02));
    EXPECT_TRUE(spans(read("a.json", onePolygon("[0,1,2]", "[60,139,0],[60,139.001,0],[60.001,139,9]")), -half,
                      half + dvec3(0, 0, 9), 0.02));
    EXPECT_TRUE(
        spans(read("a.gml",
                   R"(<CityModel><m><Road><lod1MultiSurface><Polygon srsName="urn:ogc:def:crs:EPSG::4326"><exterior>)"
                   "<posList>60 10 0 60 10.001 0 60.001 10 "
                   "0</posList></exterior></Polygon></lod1MultiSurface></Road></m></CityModel>"),
              -half, half, 0.02));
}

TEST_F(City, AFacadeKeepsEveryOneOfItsWindowsOpen) {
    std::mt19937 random(1);
    for (int round = 0; round < 60; ++round) {
        // Windows in line with each other are the hard case for bridges, so half of the rounds have them so.
        std::string rings = "[0,1,2,3]";
        std::string vertices = "[0,0,0],[60,0,0],[60,0,60],[0,0,60]";
        int area = 3600;
        for (int cell = 0, first = 4; cell < 36; ++cell) {
            if (random() % 4 == 0) continue;
            const auto jitter = [&] { return round % 2 * static_cast<int>(random() % 4); };
            const int x = cell % 6 * 10 + 1 + jitter();
            const int z = cell / 6 * 10 + 1 + jitter();
            const int side = 2 + jitter();
            vertices += fmt::format(",[{0},0,{1}],[{2},0,{1}],[{2},0,{3}],[{0},0,{3}]", x, z, x + side, z + side);
            rings += fmt::format(",[{},{},{},{}]", first, first + 1, first + 2, first + 3);
            first += 4;
            area -= side * side;
        }
        EXPECT_NEAR(areaOf(read("a.json", onePolygon(rings, vertices))), area, 1e-3) << round;
    }
}

TEST_F(City, TexturesThatAreMissingGiveColoursAndOneWarning) {
    const Model model = read("a.json", replaced(json(), "wall.png", "gone.png"));
    EXPECT_TRUE(model.images.empty());
    EXPECT_TRUE(warnsOnce(model, "left out 1 texture that cannot be found, such as \"gone.png\""));
}

TEST_F(City, BadGmlIsRefusedWithTheCause) {
    EXPECT_TRUE(says(refusal("a.gml", gml().substr(0, 1500)), "a.gml: is not valid XML near line"));
    EXPECT_TRUE(says(refusal("a.gml", replaced(gml(), "678001.001", "678001,001")), "decimal comma"));
    EXPECT_TRUE(says(refusal("a.gml", replaced(replaced(gml(), "<g:Solid>", "<g:Solid g:id=\"s\">"), "href=\"#roof\"",
                                               "href=\"#s\"")),
                     "holds itself"));
    std::string links = "<CityModel><m><Road><lod1Solid href='#0'/></Road></m>";
    for (int i = 0; i < 30; ++i) links += fmt::format("<S id='{0}'><m href='#{1}'/><m href='#{1}'/></S>", i, i + 1);
    EXPECT_TRUE(says(refusal("a.gml", links + "</CityModel>"), "too many times"));
    EXPECT_TRUE(warnsOnce(read("a.gml", replaced(gml(), "href=\"#roof\"", "href=\"#gone\"")), "left out 1 link"));
}

TEST(RealCities, HaveTheSizesThatTheyState) {
    SKIP_WITHOUT_REAL_SCENES();
    EXPECT_TRUE(spans(importFile(realScene("city-models/delft.json")), {84616.468, 447422.999, -0.452},
                      {85140.839, 447750.636, 16.846}, 0.005));
    const Model sequence = importFile(realScene("city-models/lod2_buildings_as_CityJSON_features.jsonl"));
    EXPECT_EQ(sequence.instances.size(), 100U);
    EXPECT_NEAR(areaOf(importFile(realScene("city-models/lod2_buildings_v3.gml"))), areaOf(sequence), 0.1);
    EXPECT_EQ(importFile(realScene("city-models/ingolstadt")).images.size(), 2U);
}

}  // namespace
}  // namespace sightline::test
