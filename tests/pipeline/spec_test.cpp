#include "pipeline/spec.h"

#include <gtest/gtest.h>

#include <set>

#include "base/error.h"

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

}  // namespace
}  // namespace sightline
