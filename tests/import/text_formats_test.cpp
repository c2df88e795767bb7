// Text itself, camera paths, references between files, and OBJ, PLY and STL.

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "import/models.h"
#include "import/path_file.h"
#include "import/polygons/ply.h"
#include "import/text.h"
#include "scene/colour.h"

namespace sightline::test {
namespace {

using namespace std::string_literals;

std::string upper(std::string text) {
    for (char& c : text) c = static_cast<char>(std::toupper(c));
    return text;
}

TEST(Text, EveryEncodingAndLineEndGivesTheSame) {
    for (const std::string& form : savedForms("one\n\ntwo\n")) EXPECT_EQ(trimmed(decodeText(form)), "one\n\ntwo");
    EXPECT_EQ(decodeText("Stra\xdf\x65 \x80"), "Straße €");
    EXPECT_EQ(decodeText("Straße €"), "Straße €");
    EXPECT_EQ(decodeText("\xff\xfe\x3c\xd8\xe0\xdf"), "🏠");
    EXPECT_EQ(decodeText("\xff\xfe\x3c\xd8"), "\xef\xbf\xbd");
    EXPECT_EQ(decodeText(""), "");
}

TEST(Text, NamesFoldOverCaseAndComposition) {
    EXPECT_EQ(foldName("TÜR.PNG"), foldName("tu\xcc\x88r.png"));
    EXPECT_EQ(foldName("СТЕНА"), foldName("стена"));
    EXPECT_NE(foldName("tür"), foldName("tur"));
}

TEST(PathFile, ReadsAsEditorsAndSpreadsheetsSave) {
    const std::string text = "0 1.5 2 3 0 0 0 1\n2.5 4 5 6 0 1 0 0\n";
    std::vector<std::string> forms = savedForms(text);
    for (const char* separator : {",", ", ", ";"}) forms.push_back(replaced(text, " ", separator));
    forms.push_back("My walk\ntime,x,y,z,qx,qy,qz,qw\n\n# first\n" + replaced(text, "\n", " # key\n"));
    for (const std::string& form : forms) EXPECT_EQ(formatPath(parsePath(form, "p")), text) << form;
}

TEST(PathFile, RoundTripsEveryBit) {
    const Path path{{{0.1, {5400000.123456789, 1.0 / 3, -2e-9}, glm::normalize(glm::dquat(1, 2, 3, 4))}}};
    const PathKey key = parsePath(formatPath(path), "p").keys.at(0);
    EXPECT_EQ(key.position, path.keys[0].position);
    EXPECT_EQ(key.rotation, path.keys[0].rotation);
}

TEST(PathFile, NamesTheLineAndTheCause) {
    const auto refusal = [](const std::string& text) { return errorOf([&] { parsePath(text, "walk.path"); }); };
    EXPECT_TRUE(says(refusal("0 0 0 0 0 0 0 1\n1 0,5 0 0 0 0 0 1"), "walk.path: line 2: \"0,5\" has a decimal comma"));
    EXPECT_TRUE(says(refusal("0;0,5;0;0;0;0;0;1"), "decimal comma"));
    EXPECT_TRUE(says(refusal("0 0,5 0 0 0 0 1"), "decimal comma"));
    EXPECT_TRUE(says(refusal("0 0 0 0 0 0 1"), "8 numbers"));
    EXPECT_TRUE(says(refusal("1 0 0 0 0 0 0 1\n0 0 0 0 0 0 0 1"), "time goes back"));
    EXPECT_TRUE(says(refusal("0 0 0 0 0 0 0 0"), "rotation is zero"));
    EXPECT_TRUE(says(refusal("0 nan 0 0 0 0 0 1"), "not a number"));
    EXPECT_TRUE(says(refusal("# nothing\n"), "no keys"));
}

TEST(ImageFile, PngRoundTripsAndLimitsAreCheckedFromTheHeader) {
    for (const uint8_t alpha : {uint8_t{255}, uint8_t{7}}) {
        const std::vector<u8vec4> pixels = {{1, 2, 3, 255}, {4, 5, 6, alpha}};
        EXPECT_EQ(decodeImage(pngOf(pixels), "i").pixels, pixels);
    }
    EXPECT_TRUE(says(errorOf([] { decodeImage("P6 40000 2 255 ", "wide.ppm"); }), "wide.ppm: is 40000 x 2 pixels"));
    const std::string bomb = pngOf({u8vec4(1)}).replace(16, 8, "\0\1\0\0\0\1\0\0"s);
    EXPECT_TRUE(says(errorOf([&] { decodeImage(bomb, "bomb.png"); }), "is 65536 x 65536 pixels"));
    EXPECT_TRUE(says(errorOf([] { decodeImage("some words", "x.png"); }), "x.png: is not a readable"));
}

using References = ModelFiles;

TEST_F(References, AreFoundHoweverTheyAreWritten) {
    const std::string png = pngOf({{9, 8, 7, 255}});
    for (const char* name :
         {"m/tex/old wall.png", "m/Tür.png", "m/стена.png", "m/表.png", "m/50%20.png", "textures/up.png"}) {
        write(name, png);
    }
    write("m/old wall.png", pngOf({{0, 0, 0, 255}}));  // A longer tail of the path wins over this.
    for (const std::string& reference :
         {"tex/old wall.png"s, ".\\Tex\\\\OLD WALL.PNG"s, "\"tex/old wall.png\""s, "tex/old%20wall.png"s,
          "C:\\job\\tex\\old wall.png"s, "/Users/ann/tex/old wall.png"s, "\\\\server\\share\\tex\\old wall.png"s,
          "file:///D:/tex/old%20wall.png"s, "-bm 0.5 -o 0 0 0 -blendu on tex/old wall.png # brick"s, "T\xdcR.png"s,
          "\xf1\xf2\xe5\xed\xe0.png"s, "\x95\x5c.png"s, "50%20.png"s, "up.png"s, folder_ / "textures/up.png"}) {
        const Model model = withTexture(reference);
        ASSERT_EQ(model.images.size(), 1U) << reference;
        EXPECT_EQ(model.images[0].pixels[0], u8vec4(9, 8, 7, 255)) << reference;
        EXPECT_TRUE(model.warnings.empty()) << reference;
    }
}

TEST_F(References, AMissingOrBrokenTextureGetsAPlaceholderAndOneWarning) {
    write("m/broken.png", pngOf({{1, 1, 1, 255}}).substr(0, 40));
    for (const char* name : {"gone.png", "broken.png"}) {
        const Model model = withTexture(name);
        EXPECT_TRUE(warnsOnce(model, name));
        ASSERT_EQ(model.images.size(), 1U);
        EXPECT_GT(model.images[0].width, 1);
        EXPECT_EQ(trianglesOf(model)[1].material.image, 0U);
    }
}

using Obj = ModelFiles;

TEST_F(Obj, ReadsEverySavedForm) {
    const std::string obj = "mtllib a.mtl\nusemtl red\n"s + kTriangleObj;
    const std::string mtl = "newmtl red\nKd 1 0 0\n";
    std::vector<std::string> objs = savedForms(obj);
    std::vector<std::string> mtls = savedForms(mtl);
    objs.insert(objs.end(), {upper(obj), replaced(obj, "f 1/1 ", "f 1/1 \\\n")});
    mtls.insert(mtls.end(), {mtl, upper(mtl)});
    for (size_t i = 0; i < objs.size(); ++i) {
        write("a.mtl", mtls[i]);
        const Model model = read("a.OBJ", objs[i]);
        const std::vector<WorldTriangle> triangles = trianglesOf(model);
        ASSERT_EQ(triangles.size(), 1U) << i;
        EXPECT_EQ(triangles[0].area(), dvec3(0, 0, 0.5)) << i;
        EXPECT_EQ(triangles[0].material.colour, vec4(1, 0, 0, 1)) << i;
        EXPECT_EQ(triangles[0].vertices[2].uv, vec2(0, 0)) << i;
        EXPECT_TRUE(model.warnings.empty()) << i;
    }
}

TEST_F(Obj, ObjectsStayApartAndWholeWithTheirNames) {
    const Model model = read("a.obj",
                             "v 0 0 0\nv 1 0 0\nv 0 1 0\no house\nusemtl a\nf 1 2 3\nusemtl b\nf -1 -2 -3\n"
                             "o shed\ng door\nf 1 2 3\ng roof\nl 1 2 3\np 1\ng door\nf 1 1 1\no empty\n");
    ASSERT_EQ(model.instances.size(), 3U);
    EXPECT_EQ(model.instances[0].name, "house");
    EXPECT_EQ(model.meshes[0].parts.size(), 2U);
    EXPECT_EQ(model.meshes[0].vertices.size(), 3U);
    EXPECT_EQ(model.instances[1].name, "door");
    EXPECT_EQ(trianglesOf(model).size(), 4U);  // The degenerate one counts.
    EXPECT_EQ(model.meshes[2].parts.at(0).indices, (std::vector<uint32_t>{0, 1, 1, 2}));
    EXPECT_EQ(model.meshes[2].parts.at(1).topology, Topology::Points);
    EXPECT_EQ(model.materials[0].sidedness, Sidedness::Unstated);
}

TEST_F(Obj, ConcavePolygonsKeepTheirAreaAndWinding) {
    std::mt19937 random(5);
    std::vector<std::vector<dvec2>> outlines = {
        {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}, {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}},  // With a hole.
        {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 1}}};
    for (int corners = 4; corners < 60; ++corners) {
        std::vector<dvec2>& star = outlines.emplace_back();
        for (int i = 0; i < corners; ++i) {
            star.push_back(dvec2(std::cos(2 * kPi * i / corners), std::sin(2 * kPi * i / corners)) *
                           (1.0 + random() % 9));
        }
    }
    for (const std::vector<dvec2>& outline : outlines) {
        std::string vertices;
        std::string face = "f";
        double area = 0;
        for (size_t i = 0; i < outline.size(); ++i) {
            vertices += fmt::format("v {} 2 {}\n", outline[i].x, outline[i].y);
            face += fmt::format(" {}", i + 1);
            area += glm::determinant(glm::dmat2(outline[i], outline[(i + 1) % outline.size()])) / 2;
        }
        const std::vector<WorldTriangle> triangles = trianglesOf(read("a.obj", vertices + face));
        EXPECT_EQ(triangles.size(), outline.size() - 2);
        for (const WorldTriangle& triangle : triangles) {
            EXPECT_LT(triangle.area().y, 1e-5);
            area -= glm::length(triangle.area());
        }
        EXPECT_NEAR(area, 0, 1e-3);
    }
}

TEST_F(Obj, APolygonThatWouldTakeQuadraticTimeIsRefused) {
    std::string vertices = "v 0 -9 0\n";
    std::string saw = "f 1";
    for (int i = 0; i < 50'000; ++i) {
        vertices += fmt::format("v {} {} 0\n", i, i % 2);
        saw += fmt::format(" {}", i + 2);
    }
    EXPECT_TRUE(says(refusal("a.obj", vertices + saw), "too intricate"));
}

TEST_F(Obj, MaterialsFollowTheirExporter) {
    write("leaf.png", pngOf({{9, 9, 9, 0}, {9, 9, 9, 255}}));
    write("grey.png", pngOf({{128, 128, 128, 255}}));
    const auto with = [&](const std::string& statements, const std::string& heading = "") {
        write("a.mtl", heading + "newmtl m\n" + statements);
        return read("a.obj", "mtllib a.mtl\nusemtl m\n"s + kTriangleObj);
    };
    EXPECT_FLOAT_EQ(with("Kd 0.5 0.5 0.5").materials[0].colour.g, linearFromSrgb(0.5f));
    EXPECT_FLOAT_EQ(with("Kd 0.5", "# Blender 4.1 MTL File\n").materials[0].colour.g, 0.5f);
    EXPECT_EQ(with("Kd 1 0 0\nmap_Kd grey.png").materials[0].colour, vec4(1, 0, 0, 1));
    EXPECT_EQ(with("Kd 0 0 0\nmap_Kd grey.png").materials[0].colour, vec4(1));
    EXPECT_EQ(with("Tr 0.9\nd 0.25").materials[0].colour.a, 0.25f);
    EXPECT_EQ(with("Tr 0.25").materials[0].colour.a, 0.75f);
    EXPECT_TRUE(warnsOnce(with("Tr 1"), "Tr 1"));
    EXPECT_TRUE(warnsOnce(with("d 0"), "wholly transparent"));
    EXPECT_EQ(with("map_Kd grey.png").materials[0].alphaMode, AlphaMode::Opaque);
    EXPECT_EQ(with("map_Kd leaf.png").materials[0].alphaMode, AlphaMode::Mask);
    const Model glass = with("map_Kd leaf.png\nmap_d grey.png");
    EXPECT_EQ(glass.materials[0].alphaMode, AlphaMode::Blend);
    EXPECT_EQ(glass.images[0].pixels[0], u8vec4(9, 9, 9, 128));
    const Model tiled = with("map_Kd -s 2 3 -o 0.5 0 -clamp on grey.png");
    EXPECT_EQ(trianglesOf(tiled)[0].vertices[1].uv, vec2(2.5, 1));
    EXPECT_EQ(tiled.materials[0].wrapU, Wrap::Clamp);
}

TEST_F(Obj, LibrariesMayBeSeveralOrMissing) {
    write("one two.mtl", "newmtl a\nKd 1 0 0\nnewmtl unused\nmap_Kd gone.png\n");
    write("three.mtl", "newmtl b\nKd 0 0 1\n");
    const std::string faces = "usemtl a\n"s + kTriangleObj + "usemtl b\nf 1 2 3\n";
    const Model model = read("x.obj", faces + "mtllib one two.mtl three.mtl\n");
    EXPECT_EQ(trianglesOf(model)[1].material.colour, vec4(0, 0, 1, 1));
    EXPECT_TRUE(model.warnings.empty());
    EXPECT_TRUE(warnsOnce(read("x.obj", "mtllib gone.mtl\n" + faces), "gone.mtl"));
    EXPECT_TRUE(warnsOnce(read("x.obj", "mtllib three.mtl\n" + faces), "material \"a\""));
}

TEST_F(Obj, BadValuesAreLeftOutOrRefusedByLine) {
    const Model model = read(
        "a.obj", kTriangleObj + "v nan 0 0\nv 1.#QNAN 0 1e999\nvn nan 0 0\nf 1 2 4\nf 5 1 2 3\nf 1//1 2//1 3//1\n"s);
    EXPECT_TRUE(warnsOnce(model, "not a number"));
    for (const WorldTriangle& triangle : trianglesOf(model)) {
        EXPECT_EQ(triangle.area(), dvec3(0, 0, 0.5));
        EXPECT_EQ(triangle.vertices[0].normal, vec3(0));
    }
    for (const ModelVertex& vertex : model.meshes[0].vertices) EXPECT_LE(glm::length(vertex.position), 1);

    EXPECT_TRUE(warnsOnce(read("a.obj", kTriangleObj + "surf 0 1 0 1 1 2 3\n"s), "\"surf\" on line 8"));
    EXPECT_TRUE(says(refusal("a.obj", "\nv 1,5 0 0\n"), "a.obj: line 2: \"1,5\" has a decimal comma"));
    EXPECT_TRUE(says(refusal("a.obj", kTriangleObj + "f 1 2 9\n"s), "line 8: a face uses vertex 9"));
    EXPECT_TRUE(says(refusal("a.obj", kTriangleObj + "f 1 2 -4\n"s), "line 8"));
    EXPECT_TRUE(says(refusal("a.obj", kTriangleObj + "f 1 2"s), "cut short"));
    EXPECT_TRUE(says(refusal("a.obj", "# nothing\n"), "nothing to draw"));
    write("a.mtl", "newmtl m\nKd 0,8 0 0\n");
    EXPECT_TRUE(says(refusal("a.obj", "mtllib a.mtl\n"s + kTriangleObj), "a.mtl: line 2: \"0,8\" has a decimal comma"));
}

const dvec3 kSurveyed(612345.678, 5400000.123, 250.001);

TEST_F(Obj, SurveyCoordinatesKeepMillimetresAndSharedVerticesCoincide) {
    const Model model = read("a.obj",
                             "v 612345.678 5400000.123 250.001\nv 612345.778 5400000.123 250.001\n"
                             "v 612345.678 5400000.223 250.001\nv 615000 5403000 260\n"
                             "o a\nf 1 2 3\no b\nf 3 2 4\n");
    const std::vector<WorldTriangle> triangles = trianglesOf(model);
    EXPECT_LT(glm::distance(triangles[0].corners[0], kSurveyed), 2e-4);
    EXPECT_NEAR(triangles[0].corners[2].y - triangles[0].corners[0].y, 0.1, 2e-4);
    EXPECT_EQ(triangles[0].corners[2], triangles[1].corners[0]);
    EXPECT_EQ(model.up, UpAxis::Z);
    EXPECT_TRUE(model.warnings.empty());
}

using Ply = ModelFiles;

std::string plyHeader(const std::string& format, const std::string& type, const std::string& more = "") {
    return fmt::format(
        "ply\nformat {0} 1.0\nelement vertex 3\nproperty {1} x\nproperty {1} y\nproperty {1} z\n{2}"
        "element face 1\nproperty list uchar uchar vertex_indices\nend_header\n",
        format, type, more);
}

TEST_F(Ply, ReadsEverySavedFormOfText) {
    const std::string text =
        plyHeader("ascii", "float", "property uchar red\nproperty uchar green\nproperty uchar blue\n") +
        "612345.678 5400000.123 250.001 0 200 0\n612346 5400000 250 0 0 0\n612345 5400001 250 0 0 0\n3 0 1 2\n";
    std::vector<std::string> forms = savedForms(text);
    forms.push_back(upper(text));
    for (const std::string& form : forms) {
        const WorldTriangle triangle = trianglesOf(read("a.ply", form)).at(0);
        EXPECT_LT(glm::distance(triangle.corners[0], kSurveyed), 1e-5);
        EXPECT_EQ(packSrgb(triangle.vertices[0].colour * triangle.material.colour), u8vec4(0, 200, 0, 255));
    }
}

TEST_F(Ply, BinaryDataMayBeginLikeALineEnd) {
    for (const char* lineEnd : {"\n", "\r\n", "\r"}) {
        const std::string header = replaced(plyHeader("binary_little_endian", "uchar"), "\n", lineEnd);
        EXPECT_EQ(trianglesOf(read("a.ply", header + "\n\r\n\1\0\0\0\1\0\3\0\1\2"s)).at(0).corners[0],
                  dvec3(10, 13, 10));
    }
}

TEST_F(Ply, DoublesKeepMillimetresAndFloatsWarn) {
    const std::vector<dvec3> points = {kSurveyed, kSurveyed + dvec3(1, 0, 0), kSurveyed + dvec3(0, 1, 0)};
    std::string swapped = bytesOf(points);
    for (size_t i = 0; i < swapped.size(); i += 8) std::reverse(&swapped[i], &swapped[i + 8]);
    const Model model = read("a.ply", plyHeader("binary_big_endian", "double") + swapped + "\3\0\1\2"s);
    EXPECT_LT(glm::distance(trianglesOf(model).at(0).corners[0], kSurveyed), 1e-5);
    EXPECT_TRUE(model.warnings.empty());

    const std::string floats = bytesOf(std::vector<vec3>(points.begin(), points.end()));
    EXPECT_TRUE(
        warnsOnce(read("a.ply", plyHeader("binary_little_endian", "float") + floats + "\3\0\1\2"s), "500 mm apart"));
}

TEST_F(Ply, HasTexturesStripsAndPoints) {
    write("scan.png", pngOf({{1, 2, 3, 255}}));
    const std::string start =
        "ply\nformat ascii 1.0\ncomment TextureFile scan.png\nelement vertex 4\nproperty float x\nproperty float "
        "y\nproperty float z\n";
    const std::string vertices = "end_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n";
    const Model textured =
        read("a.ply",
             start + "element face 1\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\n" +
                 vertices + "3 0 1 2 6 0 0 0.25 1 0 0\n");
    EXPECT_EQ(trianglesOf(textured).at(0).vertices[1].uv, vec2(0.25, 0));
    EXPECT_EQ(textured.images.at(0).pixels[0], u8vec4(1, 2, 3, 255));

    const Model strip = read(
        "a.ply", start + "element tristrips 1\nproperty list int int vertex_indices\n" + vertices + "5 0 1 2 3 -1\n");
    ASSERT_EQ(trianglesOf(strip).size(), 2U);
    for (const WorldTriangle& triangle : trianglesOf(strip)) EXPECT_EQ(triangle.area(), dvec3(0, 0, 0.5));
    EXPECT_EQ(read("a.ply", start + vertices).meshes.at(0).parts.at(0).topology, Topology::Points);
}

TEST_F(Ply, IsRefusedByItsHeaderIfReadingItWouldExhaustTheMemory) {
    std::string text =
        "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
        "element face 30000\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n";
    for (int face = 0; face < 30000; ++face) text += "3 0 1 2\n";
    const auto readWithin = [&](uint64_t memory) {
        Progress progress;
        Reading reading{progress, Tally(memory)};
        return readPly(text, "a.ply", reading).model.meshes.at(0).parts.at(0).indices.size();
    };
    // The mesh alone would fit in both.
    EXPECT_EQ(readWithin(2'000'000), 90000U);
    EXPECT_THROW(readWithin(1'000'000), PastLimit);
}

TEST_F(Ply, RefusesWhatIsCutOrTooLarge) {
    const std::string header = plyHeader("ascii", "float");
    EXPECT_TRUE(says(refusal("a.ply", header + "0 0 0\n1 0 0\n0 1 0\n"), "cut short"));
    EXPECT_TRUE(says(refusal("a.ply", header + "0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n"), "vertex 3"));
    EXPECT_TRUE(
        says(refusal("a.ply", header + "0 0 0\n1,5 0 0\n0 1 0\n3 0 1 2\n"), "line 11: \"1,5\" has a decimal comma"));
    EXPECT_TRUE(says(refusal("a.ply", replaced(header, "vertex 3", "vertex 900000000")), "cut short"));
    EXPECT_TRUE(says(refusal("a.ply", replaced(header, "face 1", "face 900000000")), "the limit is 500000000"));
}

using Stl = ModelFiles;

TEST_F(Stl, ReadsEverySavedFormOfText) {
    const std::string text =
        "solid vertex\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1e0 0 0\nvertex 0 +1 0\n"
        "endloop\nendfacet\nendsolid vertex\n";
    std::vector<std::string> forms = savedForms(text);
    forms.push_back(upper(text));
    for (const std::string& form : forms) EXPECT_EQ(trianglesOf(read("a.stl", form)).at(0).area(), dvec3(0, 0, 0.5));
    EXPECT_EQ(read("a.stl", text + text).instances.size(), 2U);
    EXPECT_TRUE(says(refusal("a.stl", replaced(text, "1e0", "1,5")), "line 5: \"1,5\" has a decimal comma"));
    EXPECT_TRUE(says(refusal("a.stl", text.substr(0, text.find("endsolid"))), "cut short"));
}

TEST_F(Stl, BinaryMayBeginWithSolid) {
    const std::string header = "solid" + std::string(75, ' ');
    const std::string facet = bytesOf<vec3>({{0, 0, 0}, {0, 0, 0}, {1, 0, 0}, {0, 1, 0}}) + "\0\0"s;
    const std::string bytes = header + bytesOf<uint32_t>({2}) + facet + facet;
    const Model model = read("a.stl", bytes);
    EXPECT_EQ(trianglesOf(model).at(1).area(), dvec3(0, 0, 0.5));
    EXPECT_EQ(model.meshes[0].vertices.size(), 3U);
    EXPECT_EQ(trianglesOf(read("a.stl", bytes + "\n")).size(), 2U);
    EXPECT_TRUE(says(refusal("a.stl", bytes.substr(0, 150)), "1 of 2 triangles"));
}

}  // namespace
}  // namespace sightline::test
