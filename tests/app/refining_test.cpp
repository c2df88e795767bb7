// The window's quality: what it moves with, and its still.
#include "app/window/picture.h"
#include "scene/build.h"
#include "support/gl_test.h"
#include "support/studio.h"
#include "support/window_aids.h"

namespace sightline {
namespace {

using Level = Quality::Level;

Level choiceAfter(QualityChooser& chooser, const ivec2& size, const std::vector<double>& times) {
    for (const double ms : times) {
        chooser.level(size);
        chooser.observe(ms);
    }
    EXPECT_TRUE(chooser.decided());
    return chooser.level(size);
}

TEST(QualityChooser, TakesGoodAtThirtyFramesASecondAndThenHoldsToIt) {
    QualityChooser chooser;
    EXPECT_EQ(choiceAfter(chooser, {1280, 720}, {900, 60, 30, 80, 80, 80, 80, 80}), Level::Good);
    EXPECT_EQ(choiceAfter(chooser, {1300, 720}, {80, 80, 80, 80, 80, 80}), Level::Good);
    EXPECT_EQ(choiceAfter(chooser, {3840, 2160}, {36, 36, 36, 36, 36, 36, 5}), Level::Fast);
    EXPECT_EQ(choiceAfter(chooser, {640, 360}, {2000, 400}), Level::Fast);
}

class Refining : public test::GlTest {
protected:
    static constexpr ivec2 kSize = test::Studio::kSize;

    Refining() {
        controls.pipeline = parsePipeline("frustum");
        controls.quality = parseQuality("best");
        screen.resize(kSize);
    }

    std::optional<double> frame(const Camera& camera = {}) {
        picture.follow();
        picture.draw(camera, {kSize}, 0.1);
        picture.present(screen.framebuffer(), kSize.y);
        return picture.snapshot().quality.still;
    }

    size_t framesTimed() const { return picture.snapshot().main.meter.history().size(); }

    test::Studio studio{test::wallAndBalls()};
    ui::Controls controls;
    Picture picture{studio.loaded, controls, {}};
    gl::Target screen;
};

TEST_F(Refining, AtRestItEndsWithThePictureOfRenderAndTimesNoFrameMeanwhile) {
    int waited = 0;
    while (!frame()) ASSERT_LT(++waited, 20);
    const size_t timed = framesTimed();
    for (int step = 0; frame() < 1; ++step) ASSERT_LT(step, 40);
    EXPECT_EQ(framesTimed(), timed);
    EXPECT_EQ(test::differences(screen.readImage(), studio.shoot({}, "best")), 0);

    controls.pipeline = parsePipeline("frustum,raster");
    EXPECT_EQ(frame(), 1);
    EXPECT_FALSE(picture.preparing());
    EXPECT_GT(framesTimed(), timed);
    EXPECT_FALSE(frame({.position = {0.1, 0, 0}}));
}

TEST_F(Refining, ItWaitsWhileABaselineIsPinnedButNotForAScreenshot) {
    controls.baseline = parsePipeline("none");
    for (int i = 0; i < 12; ++i) EXPECT_FALSE(frame());
    picture.hurryStill(true);
    EXPECT_TRUE(frame());
    EXPECT_FALSE(picture.stillFinished());
}

}  // namespace
}  // namespace sightline
