#include "pipeline/spec.h"

#include <gtest/gtest.h>

#include <set>

#include "base/error.h"
#include "pipeline/auto_chooser.h"

namespace sightline {
namespace {

std::string normalised(const std::string& text) {
    return formatPipeline(parsePipeline(text));
}

std::string complaintAbout(const std::string& text) {
    try {
        parsePipeline(text);
    } catch (const UsageError& error) {
        return error.what();
    }
    return "accepted";
}

TEST(Spec, ItemsApplyFromLeftToRightAndNothingIsImplied) {
    EXPECT_EQ(normalised("queries"), "queries");
    EXPECT_EQ(normalised("queries, frustum,raster"), "frustum,raster");
    EXPECT_EQ(normalised("pvs,portals"), "portals,pvs");
    EXPECT_EQ(normalised("classic,none"), "none,detail-pixels=0");
    EXPECT_EQ(normalised("frustum,portals,detail,backface-clusters,queries,detail-pixels=0"), "classic");
    EXPECT_EQ(normalised("masking=off,frustum,masking=on,tree=bvh"), "frustum,tree=bvh");
}

TEST(Spec, IsLossyOnlyWhereAThresholdIsInUse) {
    for (const char* text :
         {"none", "classic", "auto", "auto,detail", "frustum,detail-pixels=9", "detail,detail-pixels=0"}) {
        EXPECT_TRUE(parsePipeline(text).exact()) << text;
    }
    for (const char* text : {"detail", "classic,detail-pixels=1", "detail-pixels=4,auto", "queries,query-pixels=2"}) {
        EXPECT_FALSE(parsePipeline(text).exact()) << text;
    }
}

TEST(Spec, EveryRowSurvivesBeingWrittenAndRead) {
    std::set<std::string_view> names;
    for (const TechniqueRow& row : table().techniques) {
        EXPECT_TRUE(names.insert(row.name).second) << row.name;
        EXPECT_EQ(normalised(std::string(row.name)), row.name);
    }
    for (const SettingRow& row : table().settings) {
        EXPECT_TRUE(names.insert(row.name).second) << row.name;
        for (const std::string_view user : row.techniques) EXPECT_NE(table().findTechnique(user), nullptr) << user;
        const double last =
            row.kind == SettingRow::Kind::Choice ? static_cast<double>(row.choices.size() - 1) : row.max;
        for (const double value : {row.min, row.initial, last}) {
            for (const char* base : {"classic", "auto"}) {
                PipelineSpec spec = parsePipeline(base);
                spec.settings.set(row.name, value);
                EXPECT_EQ(parsePipeline(formatPipeline(spec)), spec) << formatPipeline(spec);
            }
        }
    }
}

TEST(Spec, MistakesAreNamed) {
    const std::vector<std::pair<std::string, std::string>> cases = {{"frustrum", "Did you mean \"frustum\"?"},
                                                                    {"tree=octtree", "Did you mean \"octree\"?"},
                                                                    {"frustum,,detail", "empty item"},
                                                                    {"batch-size=0", "from 1 to"},
                                                                    {"batch-size=1.5", "whole number"},
                                                                    {"detail-pixels=nan", "takes a number"},
                                                                    {"detail-pixels=4px", "takes a number"},
                                                                    {"masking=yes", "off|on"},
                                                                    {"frustum=on", "takes no value"},
                                                                    {"tree", "needs a value"},
                                                                    {"frustum,oracle", "combines with nothing"},
                                                                    {"", "empty item"}};
    for (const auto& [text, expected] : cases) {
        EXPECT_NE(complaintAbout(text).find(expected), std::string::npos) << text << ": " << complaintAbout(text);
    }
}

/// A made-up driver and view, which price a frame by what the pipeline would do there.
struct Machine {
    DriverCosts costs;
    double inFrustum = 0;
    double visible = 0;
    double rasterMs = 0;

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
        return sample;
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
        const FrameSample sample = machine.draw(chooser.next());
        chooser.record(sample, machine.costs);
        result.meanMs += sample.frameMs / frames;
        result.worstMs = std::max(result.worstMs, sample.frameMs);
    }
    return result;
}

constexpr DriverCosts kSoftware{60e-6, 0.6};
constexpr DriverCosts kGpu{0.4e-6, 0.05};

TEST(Auto, OnASoftwareDriverItNeverTriesWhatWouldBeAHitch) {
    const Machine street{kSoftware, 2.4e6, 6000, 1.5};
    AutoChooser chooser(parsePipeline("auto"), false);
    const Walk result = walk(chooser, street, 3000);
    EXPECT_LT(result.meanMs, 1.03 * street.bestMs());
    EXPECT_LT(result.worstMs, 1.5 * street.bestMs());
}

TEST(Auto, OnAGpuItLeavesTheRasteriserForWhatIsFaster) {
    for (const auto& [inFrustum, winner] : {std::pair(1e5, ""), std::pair(5e7, "hiz")}) {
        const Machine machine{kGpu, inFrustum, 40000, 3};
        AutoChooser chooser(parsePipeline("auto"), false);
        walk(chooser, machine, 1500);
        const TechniqueRow* chosen = chooser.champion().inStage(Stage::Occlusion);
        EXPECT_EQ(chosen != nullptr ? chosen->name : "", winner);
        EXPECT_LT(walk(chooser, machine, 20000).meanMs, 1.1 * machine.bestMs());
    }
}

TEST(Auto, DropsOcclusionWhereNothingIsHiddenAndTakesItUpAgain) {
    const Machine open{kSoftware, 20000, 20000, 2};
    const Machine street{kSoftware, 2.4e6, 6000, 1.5};
    AutoChooser chooser(parsePipeline("auto"), false);
    walk(chooser, open, 16);
    EXPECT_EQ(chooser.champion().inStage(Stage::Occlusion), nullptr);
    EXPECT_LT(walk(chooser, open, 300).meanMs, 1.05 * open.bestMs());
    walk(chooser, street, 6);
    EXPECT_LT(walk(chooser, street, 300).meanMs, 1.1 * street.bestMs());
}

TEST(Auto, LeavesWhatIsGivenBesideItAlone) {
    const Machine street{kSoftware, 2.4e6, 6000, 1.5};
    AutoChooser chooser(parsePipeline("auto,queries-wait,detail-pixels=3,tree=bvh"), false);
    for (int frame = 0; frame < 500; ++frame) {
        ASSERT_EQ(chooser.next().inStage(Stage::Occlusion)->name, "queries-wait");
        ASSERT_NE(chooser.next().inStage(Stage::Detail), nullptr);
        ASSERT_EQ(chooser.next().settings, parsePipeline("detail-pixels=3,tree=bvh").settings);
        walk(chooser, street, 1);
    }
}

}  // namespace
}  // namespace sightline
