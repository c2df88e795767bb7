// What sets each of the hidden-surface methods apart.
#include <map>

#include "views/hidden/studio.h"

namespace sightline::hidden_test {
namespace {

/// The area in square pixels of the paths of an SVG document, whose polygons are clockwise in its coordinates.
double filledArea(const std::string& svg) {
    double total = 0;
    for (size_t at = svg.find(" d=\""); at != std::string::npos; at = svg.find(" d=\"", at + 1)) {
        std::istringstream path(svg.substr(at + 4, svg.find('"', at + 4) - at - 4));
        Polygon polygon;
        for (char command = 0; path >> command;) {
            if (command == 'Z') {
                total -= areaVector(polygon).z;
                polygon.clear();
            } else {
                dvec3& corner = polygon.emplace_back(0);
                path >> corner.x >> corner.y;
            }
        }
    }
    return total;
}

TEST_F(HiddenViews, ThePainterErrsWithoutSplitting) {
    for (const Model& model : {cyclicTriangles(), piercingTriangles()}) {
        Studio studio(model);
        studio.show("painter");
        EXPECT_GE(studio.count("splits"), 1);
        EXPECT_EQ(studio.count("unresolved"), 0);
        EXPECT_LT(studio.agreement("painter,split=off"), 0.995);
        EXPECT_EQ(studio.count("splits"), 0);
        EXPECT_GE(studio.count("unresolved"), 1);
    }
}

TEST_F(HiddenViews, TheBspTreeIsSplitOnceAndServesEveryEye) {
    for (const Model& model : {cyclicTriangles(), piercingTriangles()}) {
        Studio studio(model);
        studio.show("painter-bsp");
        const double splits = studio.count("splits");
        EXPECT_GE(splits, 1);
        EXPECT_EQ(studio.count("inserted_triangles"), model.meshes.size());
        EXPECT_EQ(studio.count("tree_polygons"), studio.count("inserted_triangles") + splits);
        for (const dvec3& eye : {dvec3(4, 1, 3), dvec3(-1, 2, -5), dvec3(-4, -3, 1)}) {
            studio.camera = Camera::lookingAt(eye, {0, 0, 0}, UpAxis::Y);
            studio.step(0);
            EXPECT_GE(studio.agreement(), 0.999);
            EXPECT_EQ(studio.count("inserted_triangles"), 0);
            EXPECT_EQ(studio.count("splits"), splits);
        }
    }
}

TEST_F(HiddenViews, TheBspTreeTakesInWhatComesIntoView) {
    Studio studio(test::randomTown(3, 4));
    studio.camera = test::randomCamera(0, 4);
    studio.show("painter-bsp");
    const double first = studio.count("tree_polygons");
    for (uint32_t seed = 1; seed < 5; ++seed) {
        studio.camera = test::randomCamera(seed, 4);
        studio.step(0);
        EXPECT_GE(studio.agreement(), 0.99) << seed;
    }
    EXPECT_GT(studio.count("tree_polygons"), first);
}

TEST_F(HiddenViews, WarnockAndWatkinsWorkOnlyWhereThereAreEdges) {
    Studio studio(piercingTriangles());
    const double pixels = studio.size.x * studio.size.y;
    const Image plain = studio.show("warnock");
    EXPECT_GT(studio.count("subdivisions"), 10);
    EXPECT_LT(studio.count("squares"), pixels / 10);
    EXPECT_LT(likeness(studio.show("warnock,squares=on"), plain), 0.95);
    studio.show("scanline");
    EXPECT_GT(studio.count("halved_spans"), 0);
    EXPECT_LT(studio.count("spans"), pixels / 10);
}

TEST_F(HiddenViews, WarnockStopsWhereOnePolygonIsLeft) {
    Model model;
    addColouredTriangle(model, {-2, -1.5f, 0}, {2, -1, 0}, {0, 2, 0});
    for (const bool backdrop : {false, true}) {
        if (backdrop) addColouredTriangle(model, {-90, -50, -1}, {90, -50, -1}, {0, 90, -1});
        Studio studio(model);
        EXPECT_GE(studio.agreement("warnock"), 0.999);
        EXPECT_EQ(studio.count("subdivisions"), 0);
        EXPECT_GT(studio.count("one_polygon_squares"), 0);
    }
}

TEST_F(HiddenViews, WeilerAndAthertonLeaveJustTheVisibleAreaAndRecurseWhereTheSortIsWrong) {
    Model model;
    test::addQuad(model, {-2, -2, 0}, {1, -2, 0}, {1, 1, 0}, {-2, 1, 0});
    test::addQuad(model, {0, 0, -1}, {2, 0, -1}, {2, 2, -1}, {0, 2, -1});
    test::addQuad(model, {3.03f, 0.03f, 0}, {3.045f, 0.03f, 0}, {3.045f, 2.03f, 0},
                  {3.03f, 2.03f, 0});  // Between samples.
    Studio studio(model);
    studio.camera = draughtsman();
    studio.show("weiler-atherton");
    const std::string svg = studio.method->svg();
    EXPECT_TRUE(svg.starts_with("<?xml") && svg.ends_with("</svg>\n"));
    EXPECT_NEAR(filledArea(svg), 20 * 20 * (9 + 3 + 0.03), 0.5);
    EXPECT_EQ(studio.count("recursions"), 0);

    Studio pierced(piercingTriangles());
    pierced.show("weiler-atherton");
    EXPECT_GT(pierced.count("recursions"), 0);
    const std::vector<TriangleId> owners = pierced.owners();
    const auto covered = static_cast<double>(std::ssize(owners) - std::ranges::count(owners, TriangleId()));
    EXPECT_NEAR(filledArea(pierced.method->svg()), covered, 0.01 * covered);
}

TEST_F(HiddenViews, RaysHitTheSameThroughEveryTree) {
    Studio studio(test::randomTown(5, 6));
    studio.camera = Camera::lookingAt({40, 12, 45}, {0, 0, 0}, UpAxis::Y);
    studio.size = {120, 90};
    const Image picture = studio.show("raycast");
    const std::vector<TriangleId> hits = studio.owners();
    EXPECT_GT(studio.count("transparent_hits"), 0);
    EXPECT_LT(studio.count("triangle_tests_per_ray"), kMaxClusterTriangles);
    std::map<std::string, double> boxTests;
    for (const std::string tree : {"octree", "bvh", "kd", "bsp", "quadtree", "grid", "flat"}) {
        for (const char* straddle : {"loose", "both"}) {
            studio.cull("frustum,leaf-size=64,tree=" + tree + ",straddle=" + straddle);
            EXPECT_TRUE(studio.show("raycast").pixels == picture.pixels) << tree << ", " << straddle;
            EXPECT_TRUE(studio.owners() == hits) << tree << ", " << straddle;
            boxTests[tree] = studio.count("box_tests_per_ray");
        }
    }
    EXPECT_LT(boxTests["bvh"], boxTests["flat"]);
}

TEST_F(HiddenViews, GlassMirrorsWhatIsBehindTheEyeAndABallOfItTurnsThePictureOver) {
    Model model;
    const auto glowing = [&](const vec4& colour) {
        const uint32_t material = test::addMaterial(model, colour, Sidedness::Two);
        model.materials[material].unlit = true;
        return material;
    };
    test::addQuad(model, {-30, 0, -9}, {30, 0, -9}, {30, 30, -9}, {-30, 30, -9}, glowing({1, 0, 0, 1}));
    test::addQuad(model, {-30, -30, -9}, {30, -30, -9}, {30, 0, -9}, {-30, 0, -9}, glowing({0, 0, 1, 1}));
    test::addQuad(model, {-30, -30, 7}, {30, -30, 7}, {30, 30, 7}, {-30, 30, 7}, glowing({0, 1, 0, 1}));
    test::addBall(model, vec3(0), 1, 16, test::addMaterial(model, {0, 0, 0, 0.1f}, Sidedness::One, AlphaMode::Blend));
    model.lighting.hazeMetres = 1e6f;
    Studio studio(model);
    studio.camera = Camera::lookingAt({0, 0, 5}, {0, 0, 0}, UpAxis::Y);
    const size_t aboveMiddle = 65 * 200 + 100;
    const u8vec4 cast = studio.show("raycast").pixels[aboveMiddle];
    const u8vec4 traced = studio.show("raytrace").pixels[aboveMiddle];
    EXPECT_TRUE(cast.r > 200 && cast.g < 10 && cast.b < 10);
    EXPECT_TRUE(traced.r < 10 && traced.g > 40 && traced.b > 200);
    EXPECT_GT(studio.count("reflected_rays"), 0);
    EXPECT_GT(studio.count("refracted_rays"), 0);
}

}  // namespace
}  // namespace sightline::hidden_test
