#include "scene/build.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"

namespace sightline {
namespace {

using SmallTriangles = test::GlTest;

/// From ever farther away, so that the triangles pass through every size.
std::vector<Camera> recedingCameras() {
    std::vector<Camera> cameras;
    for (int i = 1; i <= 12; ++i) {
        cameras.push_back(Camera::lookingAt(dvec3(9, 5 + i % 3, 7) * (1.7 * i), {0, 0, 0}, UpAxis::Y));
        if (i % 4 == 0) cameras.back().orthographicHeight = 20.0 * i;
    }
    return cameras;
}

TEST_F(SmallTriangles, AreDroppedWithoutAWrongPixelOrACrack) {
    LoadedScene loaded(buildScene(test::randomTown(3)));
    for (const Faces faces : {Faces::One, Faces::Two}) {
        test::Player player(loaded, recedingCameras(), {201, 121}, faces);
        const test::Playback with = player.play("frustum,detail,detail-pixels=0,detail-triangles=on");
        const test::Playback without = player.play("frustum,detail,detail-pixels=0,detail-triangles=off");
        EXPECT_EQ(with.wrongPixels, 0U);
        EXPECT_EQ(with.crackPixels, 0U);
        EXPECT_LT(with.counts.trianglesDrawn, without.counts.trianglesDrawn / 2);
    }
}

TEST_F(SmallTriangles, ThatFaceAwayAreDroppedWithoutAWrongPixelOrACrack) {
    LoadedScene loaded(buildScene(test::randomTown(3)));
    test::Player player(loaded, recedingCameras(), {201, 121}, Faces::One);
    const test::Playback with = player.play("frustum,backface-clusters,backface-triangles=on");
    EXPECT_EQ(with.wrongPixels, 0U);
    EXPECT_EQ(with.crackPixels, 0U);
    EXPECT_LT(with.counts.trianglesDrawn, player.play("frustum,backface-clusters").counts.trianglesDrawn * 9 / 10);
}

TEST_F(SmallTriangles, SpareTheQueriesForFarNodesWithoutAWrongPixel) {
    LoadedScene loaded(buildScene(test::randomTown(3)));
    test::Player player(loaded, recedingCameras(), {401, 241});
    const std::string asking = "classic,query-leaf=100,query-risk=1000,detail-triangles=";
    const test::Playback with = player.play(asking + "on");
    EXPECT_EQ(with.wrongPixels, 0U);
    EXPECT_LT(with.counts.queries, player.play(asking + "off").counts.queries / 2);
}

TEST_F(SmallTriangles, AreLeftToAGpuAndToRaster) {
    LoadedScene loaded(buildScene(test::randomTown(3)));
    const auto trims = [&](const std::string& text, const char* filter = "detail") {
        Pipeline pipeline(loaded, parsePipeline(text));
        return dynamic_cast<const Filter&>(*pipeline.technique(*table().findTechnique(filter))).trims();
    };
    EXPECT_EQ(trims("classic"), gl::driver().software);
    EXPECT_FALSE(trims("classic,detail-triangles=off"));
    EXPECT_FALSE(trims("detail,raster"));
    EXPECT_FALSE(trims("auto,detail"));
    EXPECT_TRUE(trims("detail,raster,detail-triangles=on"));

    const char* const backface = "backface-clusters";
    EXPECT_EQ(trims("classic", backface), gl::driver().software);
    EXPECT_FALSE(trims("classic,detail-triangles=off", backface));
    EXPECT_FALSE(trims("classic,backface-triangles=off", backface));
    EXPECT_FALSE(trims("frustum,backface-clusters", backface));
    EXPECT_FALSE(trims("auto,detail,detail-triangles=on", backface));
}

}  // namespace
}  // namespace sightline
