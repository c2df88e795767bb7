// What sets `gpu` apart. That it is exact is tested with every other technique.
#include "pipeline/frame_queue.h"
#include "scene/build.h"
#include "support/gl_hook.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"

namespace sightline {
namespace {

constexpr ivec2 kGpuSize(321, 203);

Camera inStreet(double x, double z) {
    return Camera::lookingAt({x, 1.7, z}, {x + 0.3, 1.7, z - 1}, UpAxis::Y);
}

/// Tests may make a driver out to have less than it has.
gl::Driver& abilities() {
    return const_cast<gl::Driver&>(gl::driver());  // NOLINT(cppcoreguidelines-pro-type-const-cast)
}

class Gpu : public test::GlTest {
protected:
    void SetUp() override {
        if (!gl::driver().compute) GTEST_SKIP() << "needs compute shaders";
    }

    LoadedScene loaded_{buildScene(test::randomTown(3))};
    const std::vector<Camera> walk_ = {inStreet(0, 60),   inStreet(0, 59),   inStreet(0, 58),
                                       inStreet(-32, 54), inStreet(-32, 53), inStreet(16, 0)};
    gl::Target target_;
};

TEST_F(Gpu, IsExactAfterJumpsAndDrawsNoMoreThanHizWithOrWithoutACountFromABuffer) {
    test::Player player(loaded_, walk_, kGpuSize, Faces::Auto, Look::Shaded);
    const uint64_t hiz = player.play("frustum,hiz").counts.trianglesDrawn;
    for (const bool counted : {gl::driver().indirectCount, false}) {
        abilities().indirectCount = counted;
        const test::Playback played = player.play("frustum,gpu");
        EXPECT_EQ(played.wrongPixels, 0U);
        EXPECT_LE(played.counts.trianglesDrawn, hiz);
        EXPECT_EQ(played.counts.waits, 0U);
    }
}

TEST_F(Gpu, CullsGlassBehindAWallAndKeepsThatBeforeIt) {
    Model model;
    test::addQuad(model, {-9, -9, -6}, {9, -9, -6}, {9, 9, -6}, {-9, 9, -6});
    const uint32_t glass = test::addMaterial(model, {1, 0, 0, 0.5}, Sidedness::Two, AlphaMode::Blend);
    test::addQuad(model, {-1, -1, -3}, {1, -1, -3}, {1, 1, -3}, {-1, 1, -3}, glass);
    test::addBall(model, {0, 0, -20}, 2, 20, glass);
    LoadedScene loaded(buildScene(std::move(model)));
    const test::Playback played =
        test::Player(loaded, {Camera{}}, kGpuSize, Faces::Auto, Look::Shaded).play("frustum,gpu");
    EXPECT_EQ(played.wrongPixels, 0U);
    EXPECT_EQ(played.counts.trianglesDrawn, 4U);
}

TEST_F(Gpu, WhileOnlyTheCameraMovesItSendsUnderFourKilobytesAndReadsNothing) {
    Model model;
    for (int i = 0; i < 900; ++i) test::addBall(model, {i % 30 * 3 - 45, 1, i / 30 * -3}, 1, 8);
    LoadedScene loaded(buildScene(std::move(model)));
    Pipeline pipeline(loaded, parsePipeline("frustum,gpu"));
    drawAndWait(pipeline, loaded.view(walk_[0], kGpuSize), target_);

    size_t bytes = 0;
    int reads = 0;
    const test::GlHook<&glBufferData> data([&](auto real, GLenum to, GLsizeiptr size, const void* from, GLenum use) {
        bytes += size;
        real(to, size, from, use);
    });
    const test::GlHook<&glBufferSubData> part(
        [&](auto real, GLenum to, GLintptr at, GLsizeiptr size, const void* from) {
            bytes += size;
            real(to, at, size, from);
        });
    const auto counted = [&](auto real, auto... arguments) {
        ++reads;
        return real(arguments...);
    };
    const test::GlHook<&glMapBufferRange> maps(counted);
    const test::GlHook<&glGetBufferSubData> fetches(counted);
    const test::GlHook<&glReadPixels> pixels(counted);
    const test::GlHook<&glClientWaitSync> waits(counted);
    const test::GlHook<&glFinish> finishes(counted);
    const SubmittedFrame frame = pipeline.submit(loaded.view(walk_[1], kGpuSize), target_);
    EXPECT_GT(bytes, 0U);
    EXPECT_LT(bytes, 4096U);
    EXPECT_EQ(reads, 0);
    EXPECT_GT(frame.counts.complete().trianglesDrawn, 10000U);
    EXPECT_GT(reads, 0);
}

TEST_F(Gpu, WithoutComputeShadersItSaysThatItIsOffAndTheOtherStagesRun) {
    abilities().compute = false;
    Pipeline pipeline(loaded_, parsePipeline("frustum,gpu"));
    drawAndWait(pipeline, loaded_.view(walk_[0], kGpuSize), target_);
    const TechniqueRow& row = *table().findTechnique("gpu");
    EXPECT_FALSE(pipeline.ran(row));
    EXPECT_TRUE(pipeline.technique(row)->status().starts_with("Off"));
    EXPECT_GT(pipeline.counts().trianglesCulled[Stage::Frustum], 0U);
}

TEST_F(Gpu, FramesInFlightComeBackInOrderWithTheCountsThatWaitingGives) {
    for (const char* text : {"frustum,gpu", "frustum,hiz", "classic", "frustum,raster"}) {
        Pipeline waited(loaded_, parsePipeline(text));
        Pipeline streamed(loaded_, parsePipeline(text));
        std::vector<uint64_t> expected;
        for (const Camera& camera : walk_) {
            drawAndWait(waited, loaded_.view(camera, kGpuSize), target_);
            expected.push_back(waited.frame().counts.trianglesDrawn);
        }
        const Image last = target_.readImage();

        FrameQueue queue;
        for (const Camera& camera : walk_) queue.submit(streamed, loaded_.view(camera, kGpuSize), target_);
        std::vector<uint64_t> late;
        for (const FinishedFrame& frame : queue.drain()) {
            late.push_back(frame.counts.trianglesDrawn);
            EXPECT_GE(frame.times.frameMs, frame.times.cpuMs());
            EXPECT_GT(frame.times.cpuMs(), 0);
        }
        EXPECT_EQ(late, expected) << text;
        EXPECT_TRUE(target_.readImage().pixels == last.pixels) << text;
    }
}

TEST_F(Gpu, TheQueueWaitsOnlyWhenItIsFull) {
    Pipeline pipeline(loaded_, parsePipeline("frustum,gpu"));
    int waits = 0;
    const test::GlHook<&glClientWaitSync> slowGpu([&](auto real, GLsync sync, GLbitfield flags, GLuint64 patience) {
        waits += patience > 0 ? 1 : 0;
        return patience > 0 ? real(sync, flags, patience) : GLenum{GL_TIMEOUT_EXPIRED};
    });
    FrameQueue queue;
    for (size_t i = 0; i < FrameQueue::kMostInFlight; ++i)
        queue.submit(pipeline, loaded_.view(walk_[i], kGpuSize), target_);
    EXPECT_TRUE(queue.take().empty());
    EXPECT_EQ(waits, 0);
    queue.submit(pipeline, loaded_.view(walk_[2], kGpuSize), target_);
    EXPECT_EQ(queue.take().size(), 1U);
}

}  // namespace
}  // namespace sightline
