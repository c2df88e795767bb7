// The checks themselves are on trial here: each fault is planted in a real frame, and must be caught.
#include <gmock/gmock.h>

#include "measure/checker.h"
#include "measure/cracks.h"
#include "scene/build.h"
#include "support/gl_hook.h"
#include "support/gl_test.h"
#include "support/playback.h"
#include "support/shapes.h"

namespace sightline {
namespace {

void addSheet(Model& model, float left, float right, float z, uint32_t material) {
    test::addQuad(model, {left, -9, z}, {right, -9, z}, {right, 9, z}, {left, 9, z}, material);
}

/// One view, its reference, and one pipeline's frame to hold against that.
class Trial {
public:
    Trial(Model model, const Camera& camera, const std::string& text, const ivec2& size = {96, 64})
        : loaded(buildScene(std::move(model))), view(loaded.view(camera, size)), pipeline(loaded, parsePipeline(text)) {
        Pipeline none(loaded, parsePipeline("none"));
        drawAndWait(none, view, target);
        reference = captureFrame(none, view, target, Look::Shaded);
        pipeline.waitUntilReady();
    }

    FrameCapture draw() {
        drawAndWait(pipeline, view, target, {.logRemovals = true});
        return captureFrame(pipeline, view, target, Look::Shaded);
    }

    /// Only the frame meets the fault, and not the check.
    template <auto* Entry>
    FrameCapture drawWithFault(typename test::GlHook<Entry>::Replacement fault) {
        {
            const test::GlHook<Entry> hook(std::move(fault));
            drawAndWait(pipeline, view, target);
        }
        return captureFrame(pipeline, view, target, Look::Shaded);
    }

    PixelErrors judge(const FrameCapture& picture) { return findWrongPixels(reference, picture, pipeline, view); }

    LoadedScene loaded;
    View view;
    Pipeline pipeline;
    gl::Target target;
    FrameCapture reference;
};

void shadeNothing(void(GLAD_API_PTR* real)(GLenum), GLenum function) {
    real(function == GL_EQUAL ? GL_NEVER : function);
}

void blendNothing(void(GLAD_API_PTR* real)(GLenum, GLenum, GLenum, GLenum), GLenum, GLenum, GLenum, GLenum) {
    real(GL_ZERO, GL_ONE, GL_ZERO, GL_ONE);
}

/// Walls of as many colours in one place, which fill the view of the default camera, behind a pane of glass.
Model wallsBehindGlass(int walls, float alpha = 0.5f) {
    Model model;
    for (int i = 0; i < walls; ++i) {
        addSheet(model, -9, 9, -4, test::addMaterial(model, {0.3f * static_cast<float>(i), 0.5f, 0.1f, 1}));
    }
    addSheet(model, -9, 9, -2, test::addMaterial(model, {0, 0, 1, alpha}, Sidedness::Two, AlphaMode::Blend));
    return model;
}

using PlantedFault = test::GlTest;

TEST_F(PlantedFault, APrepassThatShadesNothingIsCaughtEvenWhereFacesTie) {
    for (const int walls : {1, 3}) {
        Trial trial(wallsBehindGlass(walls), {}, "frustum,prepass");
        EXPECT_EQ(trial.judge(trial.draw()).wrong.size(), 0U) << walls;
        const FrameCapture unshaded = trial.drawWithFault<&glDepthFunc>(shadeNothing);
        EXPECT_TRUE(unshaded.depth == trial.reference.depth);
        EXPECT_EQ(trial.judge(unshaded).wrong.size(), unshaded.depth.size()) << walls;
    }
}

TEST_F(PlantedFault, GlassThatIsListedButNotDrawnIsCaughtEvenWhereFacesTie) {
    for (const int walls : {1, 3}) {
        Trial trial(wallsBehindGlass(walls), {}, "frustum");
        const FrameCapture picture = trial.drawWithFault<&glBlendFuncSeparate>(blendNothing);
        EXPECT_TRUE(picture.blended == trial.reference.blended);
        EXPECT_EQ(trial.judge(picture).wrong.size(), picture.depth.size()) << walls;
    }
}

TEST_F(PlantedFault, LostGlassIsCaughtEvenIfItIsTooFaintToSee) {
    Trial trial(wallsBehindGlass(1, 0.0001f), {}, "frustum");
    trial.draw();
    const World& world = trial.loaded.world();
    std::vector<Draw> draws = trial.pipeline.frame().draws;
    std::erase_if(draws, [&](const Draw& draw) { return !world.surfaceOf(draw).opaque(); });
    const FrameCapture picture = captureFrame(trial.loaded.renderer(), draws, trial.view, trial.target, Look::Shaded);
    EXPECT_TRUE(picture.colour.pixels == trial.reference.colour.pixels);
    EXPECT_EQ(trial.judge(picture).wrong.size(), picture.depth.size());
}

TEST_F(PlantedFault, AnyFaceMayWinATieButOneStepOfColourIsCaught) {
    Trial trial(wallsBehindGlass(3), {}, "frustum");
    trial.draw();
    SceneRenderer& renderer = trial.loaded.renderer();
    const std::vector<Draw> all = trial.pipeline.frame().draws;
    const World& world = trial.loaded.world();
    const ivec2 pixel(20, 30);
    std::vector<u8vec4> colours;

    // Each wall's triangle over the pixel is drawn first in turn, and so wins.
    for (const Draw& draw : all) {
        if (!world.surfaceOf(draw).opaque()) continue;
        draw.triangles.forEach([&](uint32_t place) {
            Draw first{static_cast<const ClusterId&>(draw)};
            first.triangles.set(place);
            renderer.begin(trial.view, trial.target, Look::Shaded);
            renderer.clear();
            renderer.draw({{&first, 1}});
            renderer.draw({all});
            renderer.finish(all);
            FrameCapture picture = captureFrame(renderer, all, trial.view, trial.target, Look::Shaded);
            EXPECT_EQ(trial.judge(picture).wrong.size(), 0U);
            if (std::ranges::count(colours, picture.colourAt(pixel)) == 0) colours.push_back(picture.colourAt(pixel));

            picture.colour.pixels.front().g ^= 1;
            EXPECT_EQ(trial.judge(picture).wrong, std::vector{ivec2(0, trial.view.size.y - 1)});
        });
    }
    EXPECT_EQ(colours.size(), 3U);
}

TEST_F(PlantedFault, QueriesThatAlwaysSayHiddenBreakThePromiseInTheReport) {
    LoadedScene loaded(buildScene(test::randomTown(3)));
    Plan plan{.cameras = {Camera::lookingAt({0, 1.7, 60}, {0.3, 1.7, 59}, UpAxis::Y)}, .size = {160, 90}};
    for (const char* text : {"frustum", "frustum,queries-wait"}) plan.pipelines.push_back({text, parsePipeline(text)});
    const test::GlHook<&glGetQueryObjectuiv> fault([](auto, GLuint, GLenum, GLuint* answer) { *answer = 0; });
    Report report(loaded, plan);
    Checker checker(loaded, plan, report, {});
    for (Progress progress; checker.step(progress);) {
    }
    EXPECT_EQ(report.runs[0].wrongPixels(), 0U);
    EXPECT_GT(report.runs[1].wrongPixels(), 0U);
    EXPECT_TRUE(report.promiseBroken());
}

TEST_F(PlantedFault, FalseCountsAreCaughtThoughTheyAddUp) {
    Trial trial(test::randomTown(3), Camera::lookingAt({0, 1.7, 30}, {0.3, 1.7, 29}, UpAxis::Y), "frustum,queries");
    trial.draw();
    const auto errorsAfter = [&](const auto& fault) {
        Frame frame = trial.pipeline.frame();
        fault(frame);
        frame.closeCounts(trial.loaded.world());
        return test::countingErrors(trial.pipeline, frame);
    };
    EXPECT_EQ(errorsAfter([](Frame&) {}), "");
    EXPECT_THAT(errorsAfter([](Frame& frame) { --frame.counts.trianglesCulled[Stage::Frustum]; }),
                testing::HasSubstr("triangles hidden"));
    EXPECT_THAT(errorsAfter([](Frame& frame) { ++frame.counts.clustersCulled[Stage::Frustum]; }),
                testing::HasSubstr("clusters of occlusion"));
    EXPECT_THAT(errorsAfter([](Frame& frame) { frame.draws.push_back(frame.draws.front()); }),
                testing::HasSubstr("more than once"));
}

/// A room around the default camera, and a box outside it. The wall between them has a slanting seam, `gap` wide, with
/// T-junctions all along it. The wall's right part ends at `rightEnd`, or is missing if that is 0.
Model roomWithASeam(float gap, float rightEnd) {
    Model model;
    test::addMaterial(model, {0.7f, 0.7f, 0.7f, 1});
    const auto onSeam = [](float y, float aside) { return vec3(0.013f * y + aside, y, -4); };
    test::addQuad(model, {-3, -3, -4}, onSeam(-3, 0), onSeam(3, 0), {-3, 3, -4});
    constexpr int kStrips = 7;
    for (int strip = 0; strip < kStrips && rightEnd > 0; ++strip) {
        const float low = -3 + 6.0f * static_cast<float>(strip) / kStrips;
        const float high = -3 + 6.0f * static_cast<float>(strip + 1) / kStrips;
        test::addQuad(model, onSeam(low, gap), {rightEnd, low, -4}, {rightEnd, high, -4}, onSeam(high, gap));
    }
    test::addBox(model, {-3.2f, -3, -4}, {-3, 3, 2});
    test::addBox(model, {3, -3, -4}, {3.2f, 3, 2});
    test::addBox(model, {-3, -3.2f, -4}, {3, -3, 2});
    test::addBox(model, {-3, 3, -4}, {3, 3.2f, 2});
    test::addBox(model, {-3, -3, 2}, {3, 3, 2.2f});
    for (ModelInstance& instance : model.instances) instance.room = 0;
    model.rooms = {"room"};
    test::addBox(model, {-9, -9, -9}, {9, 9, -8});
    return model;
}

/// Calls `check(trial, leaks)` for many views of the seam, with the pixels next to it where `none` shows the box.
/// Returns how many such pixels there were.
template <typename Check>
size_t lookAlongTheSeam(Model model, const Check& check) {
    Trial trial(std::move(model), {}, "portals");
    Pipeline none(trial.loaded, parsePipeline("none"));
    size_t total = 0;
    for (int step = 0; step < 60; ++step) {
        trial.view = trial.loaded.view({{0.00007 * step, 0.0011 * step, 0}}, {32, 512});
        drawAndWait(none, trial.view, trial.target);
        trial.reference = captureFrame(none, trial.view, trial.target, Look::Shaded);
        std::vector<ivec2> leaks;
        for (ivec2 pixel(0); pixel.y < trial.view.size.y; ++pixel.y) {
            const auto open = [&](int x) {
                return trial.reference.depthAt({x, pixel.y}) < trial.view.nearDistance / 6;
            };
            for (pixel.x = 1; pixel.x < 22; ++pixel.x) {
                if (open(pixel.x) && !open(pixel.x - 1)) leaks.push_back(pixel);
            }
        }
        check(trial, leaks);
        total += leaks.size();
    }
    return total;
}

TEST_F(PlantedFault, WhatLeaksAtATJunctionIsACrackOnlyIfATechniqueThatGoesByWallsRemovedIt) {
    const auto expectCracks = [](Trial& trial, const std::vector<ivec2>& leaks) {
        const PixelErrors errors = trial.judge(trial.draw());
        EXPECT_EQ(errors.wrong.size(), 0U);
        EXPECT_EQ(errors.cracks, leaks);
    };
    EXPECT_GT(lookAlongTheSeam(roomWithASeam(0, 3), expectCracks), 0U);

    // Through an opening beside the seam, `portals` sees the box and keeps it. The planted fault loses it.
    const auto expectWrong = [](Trial& trial, const std::vector<ivec2>& leaks) {
        FrameCapture picture = trial.draw();
        ASSERT_TRUE(trial.pipeline.ran(*table().findTechnique("portals")));
        for (const ivec2& pixel : leaks) picture.depth[picture.indexOf(pixel)] = 0;
        const PixelErrors errors = trial.judge(picture);
        EXPECT_EQ(errors.wrong, leaks);
        EXPECT_EQ(errors.cracks.size(), 0U);
    };
    EXPECT_GT(lookAlongTheSeam(roomWithASeam(0, 0.1f), expectWrong), 0U);
}

TEST_F(PlantedFault, NeitherAnOutlineNorASlitIsACrack) {
    const auto expectOpen = [](Trial& trial, const std::vector<ivec2>& leaks) {
        for (const ivec2& pixel : leaks) {
            EXPECT_FALSE(behindWatertightWall(pixel, trial.reference, trial.loaded, trial.view));
        }
    };
    EXPECT_GT(lookAlongTheSeam(roomWithASeam(0, 0), expectOpen), 0U);
    // The slit is a hundredth of a pixel wide, so that every sample in it is close to an edge.
    EXPECT_GT(lookAlongTheSeam(roomWithASeam(1e-4f, 3), expectOpen), 0U);
}

}  // namespace
}  // namespace sightline
