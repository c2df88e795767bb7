#include "techniques/cells/bake.h"

#include <gmock/gmock.h>

#include <filesystem>

#include "base/files.h"
#include "platform/desktop.h"
#include "platform/files.h"
#include "platform/paths.h"
#include "platform/this_process.h"
#include "scene/build.h"
#include "spatial/indexed_scene.h"
#include "support/buildings.h"
#include "support/files.h"
#include "techniques/cells/bake_file.h"
#include "techniques/cells/map/build.h"

namespace sightline {
namespace {

using testing::HasSubstr;

/// Rooms and a house beside them, so that all three tables have something in them.
Scene village(int rooms) {
    Model model = test::rowOfRooms(rooms);
    test::addBox(model, {0, 0, 12}, {8, 8, 20});
    return buildScene(std::move(model));
}

std::vector<std::string> bake(const IndexedScene& world) {
    SideTables tables;
    Progress progress;
    return bakeScene(world.scene, tables, progress);
}

/// A file that is written again gets a new number.
uint64_t identityOf(const std::string& path) {
    return platform::stampOf(path).identity;
}

/// Each test has an empty cache.
class Bake : public testing::Test {
protected:
    Bake() { platform::setVariable("XDG_CACHE_HOME", folder.path()); }
    ~Bake() override { platform::setVariable("XDG_CACHE_HOME", before_); }

    test::TempFolder folder;
    IndexedScene world{village(3)};

private:
    std::string before_ = platform::cacheHome();
};

TEST_F(Bake, StoresTablesThatALaterRunUsesAsTheyAre) {
    EXPECT_FALSE(cellsComeCheaply(world.scene, SideTables()));
    EXPECT_EQ(knownCells(world.scene, SideTables()).cells, 0U);
    EXPECT_THAT(bake(world), testing::ElementsAre("cells: 4 automatic cells, 2 portals", HasSubstr("pvs: a cell sees"),
                                                  HasSubstr("opaque columns"), HasSubstr(folder.path())));
    EXPECT_TRUE(cellsComeCheaply(world.scene, SideTables()));
    EXPECT_EQ(knownCells(world.scene, SideTables()).cells, 4U);

    for (const char* table : {"cells", "pvs", "shafts"}) {
        const auto before = identityOf(bakePath(world.scene, table));
        ASSERT_NE(before, 0U);
        bake(world);
        EXPECT_EQ(identityOf(bakePath(world.scene, table)), before) << table;
    }
}

TEST_F(Bake, RebuildsAFileThatIsDamagedStaleOrOfAnotherVersion) {
    const IndexedScene other(village(4));
    bake(other);
    bake(world);
    for (const char* table : {"cells", "pvs", "shafts"}) {
        const std::string path = bakePath(world.scene, table);
        const std::string good = readFile(path);
        std::string flipped = good;
        flipped[good.size() / 2] ^= 1;
        std::string newer = good;
        ++newer[8];
        for (const std::string& bad :
             {flipped, newer, good.substr(0, good.size() - 1), std::string(), readFile(bakePath(other.scene, table))}) {
            writeFile(path, bad);
            SideTables tables;
            requestVisibleSets(world.scene, tables).wait();
            requestSolids(world.scene, tables).wait();
            EXPECT_TRUE(readFile(path) == good) << table;
        }
    }
}

TEST_F(Bake, ACacheThatCannotBeWrittenFailsOnlyTheBake) {
    writeFile(folder / "sightline", "a file where the folder should be");
    EXPECT_THROW(bake(world), FileError);
    SideTables tables;
    EXPECT_FALSE(requestCells(world.scene, tables).wait().empty());
    EXPECT_EQ(knownCells(world.scene, tables).cells, 4U);
}

TEST_F(Bake, RemovesTheOldestFilesOfACacheThatIsTooLarge) {
    bake(IndexedScene(village(4)));
    const std::string old = cacheFolder() + "/bake/old.cells";
    writeFile(old, "");
    std::filesystem::resize_file(platform::toPath(old), 1 << 30);
    std::filesystem::last_write_time(platform::toPath(old),
                                     std::filesystem::last_write_time(platform::toPath(old)) - std::chrono::hours(24));
    bake(world);
    EXPECT_EQ(identityOf(old), 0U);
    EXPECT_NE(identityOf(bakePath(village(4), "cells")), 0U);
}

TEST_F(Bake, StopsWhenCancelled) {
    Progress progress;
    progress.cancel();
    EXPECT_THROW(buildCellMap(world.scene, 1, progress), Cancelled);
    EXPECT_THROW(buildSolidGrid(world.scene, progress), Cancelled);
}

TEST_F(Bake, APayloadWithAnIndexOutOfRangeIsRefused) {
    Progress progress;
    const CellMap good = buildCellMap(world.scene, 1, progress);
    ASSERT_TRUE(decodeCellMap(encodeBake(good), world.scene));
    const std::vector<void (*)(CellMap&)> faults = {
        [](CellMap& map) { map.nodes.back().front = 0; },
        [](CellMap& map) { map.nodes.back().back = kNone; },
        [](CellMap& map) { map.portals.back().to = 9999; },
        [](CellMap& map) {
            map.cells.back().portals = {kNone, 2};
        },
        [](CellMap& map) { map.corners.back().x = std::numeric_limits<double>::quiet_NaN(); },
        [](CellMap& map) { map.instances.pop_back(); },
        [](CellMap& map) { map.parts.pop_back(); },
    };
    for (size_t i = 0; i < faults.size(); ++i) {
        CellMap map = good;
        faults[i](map);
        EXPECT_FALSE(decodeCellMap(encodeBake(map), world.scene)) << "fault " << i;
    }
    const std::string bytes = encodeBake(good);
    for (size_t size = 0; size < bytes.size(); size += 97)
        EXPECT_FALSE(decodeCellMap(bytes.substr(0, size), world.scene));
}

}  // namespace
}  // namespace sightline
