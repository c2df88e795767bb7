// The sky is drawn only where raster, or the oracle's visible set, leaves room for it.
#include <algorithm>

#include "measure/visible_set.h"
#include "scene/build.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"

namespace sightline {
namespace {

using SkyAreas = test::GlTest;

/// How many of the area's rectangles hold each pixel.
std::vector<int> layersOf(const SkyArea& sky, const ivec2& size) {
    std::vector<int> layers(size_t{1} * size.x * size.y, sky.everywhere() ? 1 : 0);
    sky.forEachRect([&](const PixelRect& rect) {
        for (int y = rect.min.y; y <= rect.max.y; ++y) {
            for (int x = rect.min.x; x <= rect.max.x; ++x) ++layers.at(size_t{1} * y * size.x + x);
        }
    });
    return layers;
}

/// Counts the covered pixels of some frames, and those of them that the sky's area spares.
struct Tally {
    void add(const SkyArea& sky, const std::vector<float>& depths, const ivec2& size) {
        const std::vector<int> layers = layersOf(sky, size);
        EXPECT_LE(std::ranges::max(layers), 1);
        for (size_t i = 0; i < depths.size(); ++i) {
            covered += depths[i] > 0 ? 1 : 0;
            (depths[i] > 0 ? spared : lost) += layers[i] == 0 ? 1 : 0;
        }
    }

    int covered = 0;
    int spared = 0;
    int lost = 0;
};

TEST_F(SkyAreas, HoldEveryOpenPixelAndFewOfTheCoveredOnes) {
    if (!gl::driver().software) GTEST_SKIP() << "A GPU draws the sky everywhere.";
    LoadedScene loaded(buildScene(test::randomTown(3)));
    const ivec2 size(813, 451);
    VisibleSetFinder finder(loaded);
    gl::Target target;
    for (const char* text : {"frustum,raster", "raster,raster-threads=7", "frustum,raster,prepass"}) {
        Pipeline pipeline(loaded, parsePipeline(text));
        Tally ofRaster;
        Tally ofOracle;
        for (uint32_t seed = 0; seed < 8; ++seed) {
            Camera camera = test::randomCamera(seed);
            if (seed % 4 == 3) camera.orthographicHeight = 40;
            const View view = loaded.view(camera, size);
            drawAndWait(pipeline, view, target);
            const std::vector<float> depths = target.readDepth();
            ofRaster.add(pipeline.frame().sky, depths, size);
            ofOracle.add(finder.find(view).sky, depths, size);
        }
        EXPECT_EQ(ofRaster.lost, 0) << text;
        EXPECT_EQ(ofOracle.lost, 0) << text;
        EXPECT_GT(ofRaster.spared, ofRaster.covered / 2) << text;
        EXPECT_GE(ofOracle.spared, ofRaster.spared) << text;
    }
}

TEST_F(SkyAreas, LeaveTheShadedPictureAsItIs) {
    LoadedScene loaded(buildScene(test::randomTown(5)));
    std::vector<Camera> cameras;
    cameras.reserve(8);
    for (uint32_t seed = 0; seed < 8; ++seed) cameras.push_back(test::randomCamera(seed));
    test::Player player(loaded, cameras, {413, 251}, Faces::Auto, Look::Shaded);
    EXPECT_EQ(player.play("frustum,raster").wrongPixels, 0U);
}

TEST_F(SkyAreas, AreNotWorkedOutForAViewWithNoSky) {
    LoadedScene loaded(buildScene(test::randomTown(3, 3)));
    Pipeline pipeline(loaded, parsePipeline("raster"));
    gl::Target target;
    drawAndWait(pipeline, loaded.view(test::randomCamera(1, 3), {160, 90}), target, {Look::Plain});
    EXPECT_TRUE(pipeline.frame().sky.everywhere());
}

TEST_F(SkyAreas, AreForgottenWithTheirFrame) {
    LoadedScene loaded(buildScene(test::randomTown(3, 3)));
    Culler culler(loaded.world(), {}, Settings(table()), loaded.sideTables(), loaded.workers());
    const View view = loaded.view(test::randomCamera(1, 3), {160, 90});
    Frame frame;
    frame.narrowSky = true;
    culler.cull(view, parsePipeline("raster").techniques, frame);
    EXPECT_FALSE(frame.sky.everywhere());
    culler.cull(view, parsePipeline("frustum").techniques, frame);
    EXPECT_TRUE(frame.sky.everywhere());
}

}  // namespace
}  // namespace sightline
