// What the first release wrote and accepted, in tests/data/released, must keep working.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "app/command_line.h"
#include "app/flags.h"
#include "app/window/preferences.h"
#include "app/window/window.h"
#include "base/files.h"
#include "import/image_file.h"
#include "import/path_file.h"
#include "measure/pictures.h"
#include "support/files.h"
#include "techniques/cells/bake.h"

namespace sightline {
namespace {

std::string releasedFile(const std::string& name) {
    return test::dataFile("released/" + name);
}

std::vector<std::string> splitAtSpaces(const std::string& line) {
    std::istringstream stream(line);
    return {std::istream_iterator<std::string>(stream), std::istream_iterator<std::string>()};
}

/// These say what a file holds or what a name means. Other fields measure the program, and keep only their types.
bool keepsItsValue(const std::string& key) {
    static const std::vector<std::string> kKeys = splitAtSpaces(
        "format size frames view faces name pipeline exact triangles instances cells portals stored_triangles "
        "one_sided_triangles alpha_tested_triangles blended_triangles lines points images cameras tour_keys up "
        "metres_per_unit cells_authored tree stage kind default can_be_lossy svg");
    return std::ranges::count(kKeys, key) > 0;
}

/// Adds to `breaks` whatever of a released document the present one lacks or has changed. It may have more.
void findBreaks(const nlohmann::json& released, const nlohmann::json& present, const std::string& place, bool byValue,
                std::vector<std::string>& breaks) {
    if (released.is_number() ? !present.is_number() : released.type() != present.type()) {
        breaks.push_back(place + " is missing or of another type");
    } else if (released.is_object()) {
        // The stages and the techniques are keys too, of figures.
        const bool ofFigures = released.contains("frustum");
        for (const auto& [key, value] : released.items()) {
            findBreaks(value, present.value(key, nlohmann::json()), fmt::format("{}/{}", place, key),
                       !ofFigures && keepsItsValue(key), breaks);
        }
    } else if (released.is_array()) {
        // Lists of names may grow anywhere.
        for (size_t i = 0; i < released.size(); ++i) {
            const nlohmann::json& item = released[i];
            const auto sameName = [&](const nlohmann::json& other) {
                return item.is_string() ? other == item : other.value("name", "") == item.value("name", "");
            };
            const auto other = item.is_string() || item.contains("name")
                                   ? std::find_if(present.begin(), present.end(), sameName)
                                   : std::next(present.begin(), static_cast<ptrdiff_t>(std::min(i, present.size())));
            findBreaks(item, other != present.end() ? *other : nlohmann::json(), fmt::format("{}/{}", place, i),
                       byValue, breaks);
        }
    } else if (byValue && released != present) {
        breaks.push_back(place + " was " + released.dump() + " and is " + present.dump());
    }
}

std::vector<std::string> breaksBetween(const nlohmann::json& released, const nlohmann::json& present) {
    std::vector<std::string> breaks;
    findBreaks(released, present, "", false, breaks);
    return breaks;
}

nlohmann::json releasedJson(const std::string& command) {
    return nlohmann::json::parse(readFile(releasedFile(command + ".json")));
}

class Released : public testing::Test {
protected:
    /// In the words, `<NAME` is a released file and `>NAME` one in this test's folder.
    int run(const std::string& line) const {
        std::vector<std::string> words = splitAtSpaces(line);
        for (std::string& word : words) {
            if (word.starts_with('<')) word = releasedFile(word.substr(1));
            if (word.starts_with('>')) word = folder / word.substr(1);
        }
        Invocation invocation = parseCommandLine(words);
        applyConfig(invocation.options);
        return invocation.command->run(invocation.options);
    }

    nlohmann::json json(const std::string& line) const {
        EXPECT_EQ(run(line + " --json >out.json"), 0) << line;
        return nlohmann::json::parse(readFile(folder / "out.json"));
    }

    nlohmann::json expectHonoured(const std::string& command, const std::string& arguments) const {
        nlohmann::json present = json(command + " " + arguments);
        EXPECT_THAT(breaksBetween(releasedJson(command), present), testing::IsEmpty()) << command;
        return present;
    }

    const std::string walk = "<rooms.glb --path <camera.path --frames 3 --size 128x72 ";
    test::TempFolder folder;
};

TEST_F(Released, ALostOrChangedFieldWouldBeNoticed) {
    const nlohmann::json released = releasedJson("techniques");
    const auto breaksAfter = [&](const auto& change) {
        nlohmann::json present = released;
        change(present);
        return breaksBetween(released, present).size();
    };
    EXPECT_EQ(breaksAfter([](nlohmann::json& j) {
                  j["views"].insert(j["views"].begin(), nlohmann::json{{"name", "new"}});
              }),
              0U);
    EXPECT_EQ(breaksAfter([](nlohmann::json& j) { j["views"].erase(3); }), 1U);
    EXPECT_EQ(breaksAfter([](nlohmann::json& j) { j["settings"][0]["choices"].erase(1); }), 1U);
    EXPECT_EQ(breaksAfter([](nlohmann::json& j) { j["settings"][0]["default"] = "bvh"; }), 1U);
    EXPECT_EQ(breaksAfter([](nlohmann::json& j) { j["techniques"][0].erase("help"); }), 1U);
}

TEST_F(Released, EveryCommandTakesItsFlags) {
    std::istringstream lines(readFile(releasedFile("flags.txt")));
    size_t commandsMet = 0;
    for (std::string line; std::getline(lines, line); ++commandsMet) {
        const std::vector<std::string> words = splitAtSpaces(line);
        const std::string& command = words.front();
        EXPECT_EQ(std::ranges::count(commands(), command, &Command::name), 1) << command;
        for (const std::string& name : std::span(words).subspan(1)) {
            const bool taken = std::ranges::any_of(flags(), [&](const Flag& flag) {
                return (flag.name == name || flag.shortName == name) && flag.takenBy(command);
            });
            EXPECT_TRUE(taken || !parseCommandLine({name}).reply.empty()) << command << " " << name;
        }
    }
    EXPECT_EQ(commandsMet, 8U);
}

TEST_F(Released, EveryNameIsListedAndEverySettingTakesItsWholeRange) {
    expectHonoured("techniques", "");
    const nlohmann::json released = releasedJson("techniques");
    for (const nlohmann::json& setting : released["settings"]) {
        const SettingRow* row = table().findSetting(setting["name"].get<std::string>());
        ASSERT_NE(row, nullptr) << setting;
        EXPECT_LE(row->min, setting.value("min", row->min)) << setting;
        EXPECT_GE(row->max, setting.value("max", row->max)) << setting;
    }
}

TEST_F(Released, TheSceneIsReadAsItWas) {
    const nlohmann::json bounds = expectHonoured("info", "<rooms.glb --cull tree=bvh")["scene"]["bounds"];
    const nlohmann::json before = releasedJson("info")["scene"]["bounds"];
    for (const char* end : {"min", "max"}) {
        for (size_t i = 0; i < 3; ++i) EXPECT_NEAR(bounds[end][i].get<double>(), before[end][i].get<double>(), 1e-3);
    }
}

TEST_F(Released, ThePathShowsThePictureThatItDid) {
    EXPECT_EQ(readPath(releasedFile("camera.path")).keys.size(), 4U);
    expectHonoured("render", walk + "--cull frustum -o >picture.png");
    const Image before = readImage(releasedFile("render.png"));
    const Image now = readImage(folder / "picture.png");
    ASSERT_EQ(ivec2(now.width, now.height), ivec2(before.width, before.height));
    // Another driver may round colours otherwise, and give a few samples on edges to the other side.
    ColourErrorMeter meter;
    meter.add(before, now);
    EXPECT_GT(meter.error().psnr().value_or(100), 38);
}

TEST_F(Released, TheReportsKeepTheirFields) {
    expectHonoured(
        "verify",
        walk + "--cull none --cull frustum,portals,pvs,shafts,queries --cull frustum,detail,detail-pixels=400");
    expectHonoured(
        "bench",
        walk + "--repeats 2 --cull none --cull frustum,chc --cull frustum,raster --cull oracle --csv >out.csv");
    const std::string columns = readFile(releasedFile("bench-columns.csv"));
    EXPECT_THAT(readFile(folder / "out.csv"), testing::StartsWith(columns.substr(0, columns.find('\n'))));
}

TEST_F(Released, BakeFilesAreUsedOrMadeAgainWithoutHarm) {
    const std::string verify = "verify " + walk + "--no-cache --cull portals --cull pvs --cull shafts";
    const nlohmann::json fresh = json(verify);
    EXPECT_GT(fresh["runs"][0]["triangles_culled"]["cells"], 0);

    // They go where this build looks, even if it names the scene otherwise than the release did.
    Progress progress;
    const Scene scene = loadScene({releasedFile("rooms.glb")}, {}, progress);
    for (const std::string table : {"cells", "pvs", "shafts"}) {
        writeFile(bakePath(scene, table), readFile(releasedFile("bake/7a296ed1ee97635c." + table)));
    }
    const nlohmann::json again = json(verify);
    for (size_t run = 0; run < 3; ++run) {
        EXPECT_EQ(again["runs"][run]["wrong_pixels"], 0) << run;
        EXPECT_EQ(again["runs"][run]["triangles_drawn"], fresh["runs"][run]["triangles_drawn"]) << run;
    }
}

TEST_F(Released, TheSettingsMeanWhatTheyDid) {
    Options options{.config = folder / "settings.conf"};
    writeFile(*options.config, readFile(releasedFile("settings.conf")));
    ui::Controls controls;
    Preferences preferences(options, controls);
    EXPECT_EQ(preferences.takeProblem(), "");
    EXPECT_EQ(options.pipelines, std::vector<std::string>{"classic"});
    EXPECT_EQ(options.view, "plain");
    EXPECT_EQ(options.size, ivec2(800, 500));
    EXPECT_EQ(controls.movement, ui::Movement::Walk);
    EXPECT_TRUE(controls.map && !controls.ghosts && !controls.vsync);

    const std::vector<ui::Bookmark> bookmarks = preferences.bookmarks({"offices"});
    ASSERT_EQ(bookmarks.size(), 1U);
    EXPECT_EQ(bookmarks[0].name, "View 1");
    EXPECT_LT(glm::distance(bookmarks[0].camera.position, dvec3(5.2, 1.7, 6.6)), 1e-5);
    EXPECT_NEAR(bookmarks[0].camera.rotation.y, 0.373086, 1e-5);

    const nlohmann::json report = json("render <rooms.glb --config <settings.conf -o >picture.png");
    EXPECT_EQ(report["runs"][0]["pipeline"], "classic");
    EXPECT_EQ(report["view"], "plain");
}

}  // namespace
}  // namespace sightline
