// The methods that draw lines.
#include "views/hidden/studio.h"

namespace sightline::hidden_test {
namespace {

constexpr std::array kLineMethods = {"hidden-line", "roberts"};

TEST_F(HiddenViews, TheSvgHoldsJustTheVisibleLines) {
    Model model;
    test::addQuad(model, {-2, -2, 0}, {1, -2, 0}, {1, 1, 0}, {-2, 1, 0});
    test::addQuad(model, {0, 0, -1}, {2, 0, -1}, {2, 2, -1}, {0, 2, -1});
    Studio studio(model);
    studio.camera = draughtsman();
    const Image picture = studio.show("hidden-line");
    const std::string svg = studio.method->svg();
    EXPECT_TRUE(svg.starts_with("<?xml") && svg.ends_with("</svg>\n"));
    EXPECT_NE(svg.find(R"(viewBox="0 0 200 150")"), std::string::npos);
    EXPECT_NEAR(inkedLength(svg), 20 * (12 + 6), 0.1);
    EXPECT_TRUE(svg.find(R"(x1="60.00" y1="115.00" x2="120.00" y2="115.00")") != std::string::npos ||
                svg.find(R"(x1="120.00" y1="115.00" x2="60.00" y2="115.00")") != std::string::npos);
    EXPECT_LT(picture.pixels[45 * 200 + 100].r, 180);
    EXPECT_GT(picture.pixels[65 * 200 + 100].r, 240);
    EXPECT_GT(studio.count("contour_crossings"), 0);

    studio.show("hidden-line,dashes=on");
    EXPECT_NEAR(inkedLength(studio.method->svg()), 20 * (12 + 8), 0.1);
    studio.show("hidden-line,triangles=on");
    EXPECT_NEAR(inkedLength(studio.method->svg()), 20 * (18 + 4 * std::sqrt(2.0)), 0.2);
}

TEST_F(HiddenViews, LinesEndWhereTheyPierceAFaceAndSeamsAreLeftOut) {
    Model model;
    test::addQuad(model, {-3, -2, 0}, {3, -2, 0}, {3, 1.5f, 0}, {-3, 1.5f, 0});
    test::addQuad(model, {-2, 1.5f, 0}, {2, 1.5f, 0}, {2, 3, 0}, {-2, 3, 0});
    test::addQuad(model, {-1, -1, -1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, -1});
    Studio studio(model);
    studio.camera = draughtsman();
    for (const char* name : kLineMethods) {
        studio.show(name);
        EXPECT_NEAR(inkedLength(studio.method->svg()), 20 * (22 + 6), 0.5) << name;
    }
    studio.show("hidden-line");
    EXPECT_GT(studio.count("piercings"), 0);
}

TEST_F(HiddenViews, AppelCountsFacesOnceForEachBodyAndThenCrossesOnlyContours) {
    Model model;
    test::addBall(model, {-0.5f, 0, 0}, 1, 12);
    test::addBall(model, {0.7f, 0.2f, -2.5f}, 1.3f, 12);
    Studio studio(model);
    studio.size = {64, 64};  // One tile.
    const Image appel = studio.show("hidden-line,triangles=on");
    EXPECT_GT(studio.count("lines"), 500);
    EXPECT_EQ(studio.count("seeds"), 2);
    EXPECT_EQ(studio.count("recounts"), 0);
    EXPECT_LT(studio.count("face_tests"), 20);
    EXPECT_GT(studio.count("contour_crossings"), 10);
    EXPECT_LT(studio.count("contour_tests"), 2 * studio.count("lines"));
    EXPECT_GE(likeness(studio.show("roberts,triangles=on"), appel), 0.999);
}

TEST_F(HiddenViews, RobertsTakesAConvexBodyAsOneVolumeAndAConcaveOneFaceByFace) {
    Model bodies;
    test::addBox(bodies, {-1.5f, -1.5f, 0}, {-0.3f, -0.3f, 1});
    test::addBall(bodies, {0, 0, -2}, 1.5f, 6);
    Studio convex(bodies);
    convex.size = {64, 64};
    convex.show("roberts");
    EXPECT_EQ(convex.count("volumes"), 2);
    EXPECT_GT(convex.count("hidden_intervals"), 0);
    expectSameLines(convex);

    Model book;
    test::addQuad(book, {-1, -1, 1}, {0, -1, 0}, {0, 1, 0}, {-1, 1, 1});
    test::addQuad(book, {0, -1, 0}, {1, -1, 1}, {1, 1, 1}, {0, 1, 0});
    Studio concave(book);
    concave.size = {64, 64};
    concave.show("roberts");
    EXPECT_EQ(concave.count("volumes"), 2);
}

TEST_F(HiddenViews, AHeapWithTooManyPiercingsIsRefused) {
    Studio studio(heapOfTriangles(2000));
    studio.size = {32, 24};
    for (const char* name : kLineMethods) EXPECT_THROW(studio.show(name), TooLargeForView) << name;
}

TEST_F(HiddenViews, TheWireframeShowsHiddenEdgesAndFillsNothing) {
    Model model;
    test::addQuad(model, {-3, -3, 0}, {3, -3, 0}, {3, 3, 0}, {-3, 3, 0});
    test::addQuad(model, {1.025f, -2, -1}, {2, -2, -1}, {2, 0, -1}, {1.025f, 0, -1});
    Studio studio(model);
    studio.camera = draughtsman();
    const Image picture = studio.show("wireframe");
    EXPECT_GT(picture.pixels[85 * 200 + 120].r, 100);
    EXPECT_EQ(picture.pixels[85 * 200 + 110], picture.pixels[0]);
}

}  // namespace
}  // namespace sightline::hidden_test
