#include "pipeline/auto_chooser.h"

#include <gtest/gtest.h>

#include <algorithm>

namespace sightline {
namespace {

/// A made-up driver and view, which price a frame by what the pipeline would do there.
struct Machine {
    DriverCosts costs;
    double inFrustum = 0;
    double visible = 0;
    double rasterMs = 0;
    double detailShare = 0;  ///< Of the triangles that would be drawn, those that `detail` removes.
    double detailLuck = 1;   ///< What noise does to the frames with `detail`.

    FrameSample draw(const PipelineSpec& spec) const {
        const TechniqueRow* occlusion = spec.inStage(Stage::Occlusion);
        const bool raster = occlusion != nullptr && occlusion->name == "raster";
        const double drawn = occlusion == nullptr ? inFrustum : raster ? visible : std::min(inFrustum, 4 * visible);
        const double waits = occlusion == nullptr || raster ? 0 : occlusion->name == "hiz" ? 3 : 30;
        FrameSample sample{.cullMs = raster ? rasterMs : waits * costs.roundTripMs};
        const double passes = spec.inStage(Stage::Prepass) != nullptr ? 2 : 1;
        sample.frameMs = sample.cullMs + passes * drawn * costs.triangleMs + 5 * costs.roundTripMs;
        sample.counts.trianglesDrawn = static_cast<uint64_t>(drawn);
        sample.counts.clustersDrawn = static_cast<uint64_t>(std::min(inFrustum, 4 * visible) / 80);
        sample.counts.trianglesCulled[Stage::Occlusion] = static_cast<uint64_t>(inFrustum - drawn);
        sample.counts.cpuMs[Stage::Occlusion] = sample.cullMs;
        if (spec.inStage(Stage::Detail) != nullptr) addDetail(sample);
        return sample;
    }

    void addDetail(FrameSample& sample) const {
        const double removed = detailShare * static_cast<double>(sample.counts.trianglesDrawn);
        const double ms = 0.01 * sample.frameMs;
        sample.counts.trianglesCulled[Stage::Detail] = static_cast<uint64_t>(removed);
        sample.counts.trianglesDrawn -= static_cast<uint64_t>(removed);
        sample.counts.cpuMs[Stage::Detail] = ms;
        sample.cullMs += ms;
        sample.frameMs = detailLuck * (sample.frameMs + ms - removed * costs.triangleMs);
    }

    double bestMs() const {
        double best = draw(parsePipeline("frustum")).frameMs;
        for (const char* name : {"raster", "hiz", "queries"}) best = std::min(best, draw(parsePipeline(name)).frameMs);
        return best;
    }
};

struct Walk {
    double meanMs = 0;
    double worstMs = 0;
};

Walk walk(AutoChooser& chooser, const Machine& machine, int frames) {
    Walk result;
    for (int frame = 0; frame < frames; ++frame) {
        FrameSample sample = machine.draw(chooser.next());
        sample.wallMs = sample.frameMs;
        chooser.record(chooser.submitted(sample.counts, true, machine.costs), sample, machine.costs);
        result.meanMs += sample.frameMs / frames;
        result.worstMs = std::max(result.worstMs, sample.frameMs);
    }
    return result;
}

constexpr DriverCosts kSoftware{60e-6, 0.6};
constexpr AutoChooser::Means kOnSoftware{.software = true};

TEST(Auto, OnASoftwareDriverItNeverTriesWhatWouldBeAHitch) {
    const Machine street{kSoftware, 2.4e6, 6000, 1.5};
    AutoChooser chooser(parsePipeline("auto"), kOnSoftware);
    const Walk result = walk(chooser, street, 3000);
    EXPECT_LT(result.meanMs, 1.03 * street.bestMs());
    EXPECT_LT(result.worstMs, 1.5 * street.bestMs());
}

bool rasterisesNext(const AutoChooser& chooser) {
    return chooser.next().has(*table().findTechnique("raster"));
}

TEST(Auto, OneInterruptedFrameDoesNotPutTheRasteriserOnTrial) {
    const Machine room{kSoftware, 60000, 1000, 0.5};
    Machine interrupted = room;
    interrupted.rasterMs = 2.4;
    AutoChooser chooser(parsePipeline("auto"), kOnSoftware);
    for (int frame = 0; frame < 3000; ++frame) {
        walk(chooser, frame % 10 == 0 ? interrupted : room, 1);
        ASSERT_TRUE(rasterisesNext(chooser)) << frame;
    }
}

TEST(Auto, GivesUpATrialWithoutTheRasteriserWhenTheViewFillsUp) {
    const Machine wall{kSoftware, 3000, 40, 0.35};
    const Machine doorway{kSoftware, 40000, 1000, 0.35};
    AutoChooser chooser(parsePipeline("auto"), kOnSoftware);
    for (int frame = 0; rasterisesNext(chooser); ++frame) {
        ASSERT_LT(frame, 1000);
        walk(chooser, wall, 1);
    }
    ASSERT_EQ(chooser.champion().inStage(Stage::Occlusion), table().findTechnique("raster"));
    walk(chooser, wall, 1);
    EXPECT_LT(walk(chooser, doorway, 20).worstMs, 1.05 * doorway.bestMs());
}

TEST(Auto, DoesNotTakeTheDrawingOfLeavesForATimeThatAnotherTechniqueWouldSave) {
    const Machine forest{kSoftware, 6e6, 35000, 95};
    AutoChooser chooser(parsePipeline("auto"), kOnSoftware);
    for (int frame = 0; frame < 1000; ++frame) {
        const TechniqueRow* occlusion = chooser.next().inStage(Stage::Occlusion);
        ASSERT_TRUE(occlusion != nullptr && occlusion->name == "raster") << frame;
        FrameSample sample = forest.draw(chooser.next());
        sample.wallMs = sample.frameMs;
        sample.counts.waits = 9;
        chooser.record(chooser.submitted(sample.counts, true, forest.costs), sample, forest.costs);
    }
}

TEST(Auto, DropsOcclusionWhereNothingIsHiddenAndTakesItUpAgain) {
    const Machine open{kSoftware, 20000, 20000, 2};
    const Machine street{kSoftware, 2.4e6, 6000, 1.5};
    AutoChooser chooser(parsePipeline("auto"), kOnSoftware);
    walk(chooser, open, 16);
    EXPECT_EQ(chooser.champion().inStage(Stage::Occlusion), nullptr);
    EXPECT_LT(walk(chooser, open, 300).meanMs, 1.05 * open.bestMs());
    walk(chooser, street, 6);
    EXPECT_LT(walk(chooser, street, 300).meanMs, 1.1 * street.bestMs());
}

TEST(Auto, AShortPathIsEnoughToDropARasteriserThatCostsAFifthAndCullsLittle) {
    for (const double visible : {20000.0, 17000.0}) {
        const Machine open{kSoftware, 20000, visible, 0.9};
        AutoChooser chooser(parsePipeline("auto"), kOnSoftware);
        EXPECT_LT(walk(chooser, open, 60).meanMs, 1.06 * open.bestMs()) << visible;
    }
}

TEST(Auto, KeepsACheapRasteriserAgainstTheNextTurnOfTheHead) {
    const Machine sky{kSoftware, 0, 0, 0.1};
    AutoChooser chooser(parsePipeline("auto"), kOnSoftware);
    walk(chooser, sky, 3000);
    EXPECT_LT(walk(chooser, {kSoftware, 2.4e6, 6000, 1.5}, 10).worstMs, 10);
}

TEST(Auto, LeavesWhatIsGivenBesideItAlone) {
    const Machine street{kSoftware, 2.4e6, 6000, 1.5};
    AutoChooser chooser(parsePipeline("auto,queries-wait,detail-pixels=3,tree=bvh"), kOnSoftware);
    for (int frame = 0; frame < 500; ++frame) {
        ASSERT_EQ(chooser.next().inStage(Stage::Occlusion)->name, "queries-wait");
        ASSERT_NE(chooser.next().inStage(Stage::Detail), nullptr);
        ASSERT_EQ(chooser.next().settings, parsePipeline("detail-pixels=3,tree=bvh").settings);
        walk(chooser, street, 1);
    }
}

TEST(Auto, LuckDoesNotWinATrialForAStageThatCullsTooLittle) {
    for (const double share : {0.0, 0.01}) {
        const Machine street{kSoftware, 2.4e6, 60000, 3, share, 0.85};
        AutoChooser chooser(parsePipeline("auto"), kOnSoftware);
        int trials = 0;
        for (int frame = 0; frame < 3000; ++frame) {
            trials += chooser.next().inStage(Stage::Detail) != nullptr ? 1 : 0;
            walk(chooser, street, 1);
            ASSERT_EQ(chooser.champion().inStage(Stage::Detail), nullptr) << share;
        }
        EXPECT_GT(trials, 0);
    }
}

TEST(Auto, KeepsAFilterWhileItPaysAndDropsItAfterHoweverCheapItIs) {
    const Machine distant{kSoftware, 2.4e6, 60000, 3, 0.4};
    const Machine close{kSoftware, 2.4e6, 60000, 3, 0};
    AutoChooser chooser(parsePipeline("auto"), kOnSoftware);
    walk(chooser, distant, 1000);
    for (int frame = 0; frame < 2000; ++frame) {
        walk(chooser, distant, 1);
        ASSERT_NE(chooser.champion().inStage(Stage::Detail), nullptr);
    }
    walk(chooser, close, 20);
    EXPECT_NE(chooser.champion().inStage(Stage::Detail), nullptr) << "A glance at a wall is no reason.";
    walk(chooser, close, 300);
    EXPECT_EQ(chooser.champion().inStage(Stage::Detail), nullptr);
    walk(chooser, distant, 1000);
    EXPECT_NE(chooser.champion().inStage(Stage::Detail), nullptr);
}

}  // namespace
}  // namespace sightline
