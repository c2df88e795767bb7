#include "measure/frame_capture.h"
#include "support/fields.h"
#include "support/gl_test.h"

namespace sightline {
namespace {

using SmoothedScan = test::GlTest;

TEST_F(SmoothedScan, HasNoDarkSpecksFromALowEyeAndIsDarkFromBelow) {
    LoadedScene loaded(test::fieldOf(240, [](uint32_t x, uint32_t z) {
        return 0.12f * std::sin(1.3f * static_cast<float>(x) + 0.4f * static_cast<float>(z));
    }));
    Pipeline pipeline(loaded, parsePipeline("frustum"));
    gl::Target target;
    const auto darkShareFrom = [&](double height) {
        const View view = loaded.view(Camera::lookingAt({5, height, 120}, {60, 0, 120}, UpAxis::Y), {320, 180});
        drawAndWait(pipeline, view, target, {Look::Plain});
        const FrameCapture picture = captureFrame(pipeline, view, target, Look::Plain);
        const auto covered = pixelsWhere(view.size, [&](const ivec2& at) { return picture.depthAt(at) > 0; });
        const auto dark = std::ranges::count_if(covered, [&](const ivec2& at) { return picture.colourAt(at).g < 170; });
        return static_cast<double>(dark) / static_cast<double>(covered.size());
    };
    // On a crest, a back face wins a pixel now and then.
    EXPECT_LT(darkShareFrom(1.5), 0.002);
    EXPECT_GT(darkShareFrom(-1.5), 0.998);
}

}  // namespace
}  // namespace sightline
