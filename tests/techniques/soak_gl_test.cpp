// A long, seeded life of the viewer: walks, teleports, switches, resizes and reloads, in scenes where things move,
// are hidden, swing and are cut, with every frame compared.
// SIGHTLINE_SOAK_FRAMES and SIGHTLINE_SOAK_SEED choose another length and another life.
#include <algorithm>
#include <cmath>
#include <random>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "platform/cores.h"
#include "scene/build.h"
#include "support/changes.h"
#include "support/gl_test.h"
#include "support/playback.h"

namespace sightline {
namespace {

uint32_t numberFromEnvironment(const char* name, uint32_t usual) {
    const char* text = std::getenv(name);
    return text != nullptr ? static_cast<uint32_t>(std::stoul(text)) : usual;
}

/// The software driver's objects are on the heap too. It is 0 where the C library does not tell.
size_t bytesOnHeap() {
#ifdef __GLIBC__
    const struct mallinfo2 heap = ::mallinfo2();
    return heap.uordblks + heap.hblkhd;
#else
    return 0;
#endif
}

class Life {
public:
    explicit Life(uint32_t seed) : random_(seed) { reload(); }

    /// Changes something, draws a frame, and returns its wrong pixels.
    size_t step() {
        if (oneIn(150)) reload();
        if (oneIn(6)) switchPipeline();
        if (oneIn(20)) size_ = oneIn(10) ? ivec2(1 + below(3), 1 + below(3)) : ivec2(16 + below(300), 16 + below(200));
        if (oneIn(40)) faces_ = static_cast<Faces>(below(3));
        if (oneIn(8)) teleport();
        if (!oneIn(5)) walk();
        changeScene();

        const View view = loaded_->view(camera_, size_, faces_);
        drawAndWait(*none_, view, reference_, {Look::Plain});
        const FrameCapture expected = captureFrame(*none_, view, reference_, Look::Plain);
        drawAndWait(*pipeline_, view, target_, {.look = Look::Plain, .logRemovals = true});
        EXPECT_EQ(test::countingErrors(*pipeline_, pipeline_->frame()), "") << pipeline();
        const Counts& counts = pipeline_->frame().counts;
        occluded_ += counts.trianglesCulled[Stage::Occlusion] + counts.trianglesCulled[Stage::Cells];
        const PixelErrors errors =
            findWrongPixels(expected, captureFrame(*pipeline_, view, target_, Look::Plain), *pipeline_, view);
        EXPECT_LE(errors.cracks.size(), test::mostCracksIn(expected.depth.size())) << pipeline();
        return errors.wrong.size();
    }

    std::string pipeline() const { return formatPipeline(pipeline_->spec()); }
    uint64_t occluded() const { return occluded_; }

private:
    uint32_t below(size_t count) { return static_cast<uint32_t>(random_() % count); }
    bool oneIn(uint32_t count) { return below(count) == 0; }
    double between(double least, double most) { return least + (most - least) * below(10000) / 9999.0; }

    void reload() {
        pipeline_.reset();
        none_.reset();
        indoors_ = oneIn(3);
        Model model = indoors_ ? test::rowOfRooms(5, oneIn(2)) : test::randomTown(below(1000), 4);
        for (int room = 0; indoors_ && room < 4; ++room) test::addDoor(model, room, oneIn(2));
        for (int mover = 0; mover < 6; ++mover) {
            const vec3 corner(between(0, 22), between(0, 1), between(0, 5));
            test::addBox(model, corner, corner + vec3(between(0.1, 2), between(0.5, 3), between(0.1, 4)));
            test::slideLast(model, {between(-40, 40), between(-1, 1), between(-8, 8)});
        }
        state_ = {};
        loaded_ = std::make_unique<LoadedScene>(buildScene(std::move(model)));
        none_ = std::make_unique<Pipeline>(*loaded_, parsePipeline("none"));
        switchPipeline();
        teleport();
    }

    /// Any techniques and settings of the table that leave it exact. Its side tables may come in the midst of things.
    void switchPipeline() {
        PipelineSpec spec = parsePipeline(oneIn(6) ? "auto,detail-pixels=0" : "frustum,detail-pixels=0");
        const auto tryChange = [&](const auto& change) {
            PipelineSpec changed = spec;
            change(changed);
            if (changed.exact()) spec = changed;
        };
        for (uint32_t i = below(7); i > 0; --i) {
            tryChange([&](PipelineSpec& s) { s.add(table().techniques[below(table().techniques.size())]); });
        }
        for (uint32_t i = below(24); i > 0; --i) {
            const SettingRow& row = table().settings[below(table().settings.size())];
            const double value = between(row.min, std::min(row.max, 2 * row.initial + 2));
            tryChange([&](PipelineSpec& s) {
                s.settings.set(row.name,
                               row.choices.empty() ? std::max(std::round(value), row.min) : below(row.choices.size()));
            });
        }
        pipeline_ = std::make_unique<Pipeline>(*loaded_, parsePipeline(formatPipeline(spec)));
        if (oneIn(2)) pipeline_->waitUntilReady();
    }

    void changeScene() {
        const Scene& scene = loaded_->scene();
        if (oneIn(25)) state_ = {};
        if (oneIn(25)) state_.time = 0;
        if (state_.time) state_.time = oneIn(10) ? between(0, 4) : *state_.time + 0.05;
        if (oneIn(10)) {
            state_.hidden.resize(scene.objects.size());
            for (uint32_t count = 1 + below(oneIn(4) ? 60 : 2); count > 0; --count)
                state_.hidden[below(scene.objects.size())] ^= 1;
        }
        if (!scene.doors.empty() && oneIn(5)) {
            state_.swings.resize(scene.doors.size());
            state_.swings[below(scene.doors.size())] = oneIn(4) ? between(0, 1) : below(2);
        }
        if (oneIn(30) && state_.sections.size() < kMostSections) {
            const dvec3 normal =
                oneIn(2) ? dmat3(1)[below(3)] : glm::normalize(dvec3(between(-1, 1), between(0.1, 1), between(-1, 1)));
            state_.sections.push_back(
                {{between(0, 25), oneIn(3) ? 3 : between(0, 3), between(0, 6)}, oneIn(4) ? -normal : normal});
        }
        for (Section& section : state_.sections) section.point += section.normal * (oneIn(3) ? between(-0.2, 0.2) : 0);
        loaded_->setState(state_);
    }

    void teleport() {
        camera_ = test::randomCamera(below(1000000), 4);
        if (indoors_) camera_.position = {between(-1, 26), between(-0.3, 3.3), between(-0.5, 6.5)};
        camera_.fovDegrees = between(20, 110);
    }

    void walk() {
        camera_.position += camera_.rotation * dvec3(between(-0.1, 0.1), 0, between(-0.6, 0.1));
        if (oneIn(2)) camera_.rotation = glm::angleAxis(between(-0.1, 0.1), dvec3(0, 1, 0)) * camera_.rotation;
    }

    std::mt19937 random_;
    bool indoors_ = false;
    std::unique_ptr<LoadedScene> loaded_;
    std::unique_ptr<Pipeline> none_;
    std::unique_ptr<Pipeline> pipeline_;
    gl::Target reference_;
    gl::Target target_;
    Camera camera_;
    SceneState state_;
    ivec2 size_{200, 120};
    Faces faces_ = Faces::Auto;
    uint64_t occluded_ = 0;
};

void live() {
    Life life(numberFromEnvironment("SIGHTLINE_SOAK_SEED", 1));
    const uint32_t frames = numberFromEnvironment("SIGHTLINE_SOAK_FRAMES", 300);
    for (uint32_t frame = 0; frame < frames; ++frame) {
        ASSERT_EQ(life.step(), 0U) << "frame " << frame << ": " << life.pipeline();
    }
    EXPECT_GT(life.occluded(), 0U);
}

using Soak = test::GlTest;

TEST_F(Soak, HasNoWrongPixelAndNoComplaint) {
    live();
}

/// By the luck of their timing, llvmpipe's threads leave it holding some megabytes more or less, which would hide a
/// leak. It reads this variable when the process makes its first context.
struct NoDriverThreads {
    NoDriverThreads() { platform::setVariable("LP_NUM_THREADS", "0"); }
};

class SoakWithoutDriverThreads : NoDriverThreads, public test::GlTest {};

/// The first life fills the driver's caches. With some seeds, it then holds a megabyte more after every other life.
TEST_F(SoakWithoutDriverThreads, DoesNotGrow) {
    constexpr size_t kSlackBytes = 256 << 10;
    if (bytesOnHeap() == 0) GTEST_SKIP() << "The heap cannot be measured here.";
    if (!gl::driver().renderer.starts_with("llvmpipe") || !platform::threadsNamed("llvmpipe-").empty())
        GTEST_SKIP() << "It needs llvmpipe, and a process of its own.";
    const auto bytesAfterALife = [] {
        live();
        glFinish();
        std::printf("%zu bytes on the heap\n", bytesOnHeap());
        return bytesOnHeap();
    };
    const size_t before = bytesAfterALife();
    EXPECT_LT(std::min(bytesAfterALife(), bytesAfterALife()), before + kSlackBytes);
}

}  // namespace
}  // namespace sightline
