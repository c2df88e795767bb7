#include "techniques/cells/bake.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <thread>

#include "base/files.h"
#include "base/hash.h"
#include "platform/paths.h"
#include "techniques/cells/bake_file.h"
#include "techniques/cells/map/build.h"
#include "techniques/shared/survey.h"

namespace sightline {
namespace {

constexpr const char* kCells = "cells";
constexpr const char* kSets = "pvs";
constexpr const char* kSolids = "shafts";

constexpr size_t kMostLeakLines = 20;

template <typename Table>
Table keptIf(bool worthIt, const BakeEntry& entry, Table table) {
    if (worthIt) entry.keep(encodeBake(table));
    return table;
}

BakeEntry bakeEntryOf(const Scene& scene, std::string_view table) {
    return {bakePath(scene, table), hashRange(table, scene.contentHash)};
}

/// Visible sets belong to one map, and not only to its scene.
BakeEntry setsEntryOf(const Scene& scene, const CellMap& map) {
    return {bakePath(scene, kSets),
            hashRange(map.portals, hashRange(map.corners, hashRange(map.instances, scene.contentHash)))};
}

CellSummary summaryOf(const Scene& scene, const CellMap& map) {
    if (!scene.rooms.empty()) {
        CellSummary summary{scene.rooms.size() + 1, scene.portals.size() + map.leaks.size(), true, map.leaks};
        if (map.leaks.size() > kMostLeakLines) {
            summary.warnings.resize(kMostLeakLines);
            summary.warnings.back() = fmt::format("and {} more leaks", map.leaks.size() - kMostLeakLines + 1);
        }
        return summary;
    }
    CellSummary summary;
    for (uint32_t cell = 0; cell < map.cells.size(); ++cell) {
        if (map.cells[cell].solid != 0) continue;
        ++summary.cells;
        for (const Portal& portal : map.cells[cell].portals.of(map.portals)) {
            const bool clear = (portal.openFor & facesBit(Faces::Two)) != 0;
            if (clear && portal.to > cell && map.cells[portal.to].solid == 0) ++summary.portals;
        }
    }
    return summary;
}

std::string describe(const CellMap& map, const VisibleSets& sets) {
    if (map.empty()) return "pvs: no cells to work with";
    size_t cells = 0;
    size_t seen = 0;
    const auto habitable = [&](uint32_t cell) { return map.cells[cell].solid == 0; };
    const auto all = static_cast<size_t>(std::ranges::count(map.cells, 0U, &Cell::solid));
    for (uint32_t cell = 0; cell < map.cells.size(); ++cell) {
        if (!habitable(cell)) continue;
        const std::span<const uint32_t> set = sets.from(cell, Faces::Auto).cells.of(sets.cells);
        seen += set.empty() ? all : std::ranges::count_if(set, habitable);
        ++cells;
    }
    return fmt::format("pvs: a cell sees {:.1f} of {} on average",
                       static_cast<double>(seen) / static_cast<double>(cells), all);
}

std::string describe(const SolidGrid& grid) {
    if (grid.empty()) return "shafts: no solid buildings to work with";
    std::string line = "shafts: ";
    if (grid.hasColumns()) {
        line += fmt::format("{} opaque columns among {} x {}, each {:.3g} units wide",
                            std::ranges::count(grid.pyramids[0][0], false, &Column::empty), grid.frame.size.x,
                            grid.frame.size.y, grid.frame.voxel);
    }
    if (grid.octree.empty()) return line;
    return fmt::format("{}{}{} opaque voxels in an octree of {}", line, grid.hasColumns() ? "; " : "",
                       std::ranges::count(grid.octree.voxels, Occupancy::Opaque, &Voxel::occupancy),
                       grid.octree.voxels.size());
}

/// Waits for a table, but gives up when `progress` is cancelled. Throws if the table's job fails.
template <typename Table>
const Table& await(const Pending<Table>& pending, const SideTables& tables, const char* key, Progress& progress) {
    for (const std::shared_ptr<Job>& job : tables.running()) {
        while (job->key() == key && !job->finished()) {
            if (job->progress().step() != progress.step()) progress.begin(job->progress().step());
            progress.advance(job->progress().fraction());
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
        }
    }
    if (pending.get() == nullptr) throw std::runtime_error(pending.status());
    return *pending.get();
}

}  // namespace

Pending<CellMap> requestCells(const Scene& scene, SideTables& tables) {
    return tables.request<CellMap>(kCells, "Cells and portals", [&scene](Progress& progress) {
        const BakeEntry entry = bakeEntryOf(scene, kCells);
        if (std::optional<CellMap> stored = decodeCellMap(entry.read(), scene)) return std::move(*stored);
        CellMap map = buildCellMap(scene, indoorShare(scene), progress);
        const bool found = !map.empty();
        return keptIf(found, entry, std::move(map));
    });
}

Pending<VisibleSets> requestVisibleSets(const Scene& scene, SideTables& tables) {
    const Pending<CellMap> cells = requestCells(scene, tables);
    return tables.request<VisibleSets>(kSets, "Visible sets", [&scene, cells](Progress& progress) {
        const CellMap& map = cells.wait();
        const BakeEntry entry = setsEntryOf(scene, map);
        if (std::optional<VisibleSets> stored = decodeVisibleSets(entry.read(), map)) return std::move(*stored);
        return keptIf(!map.empty(), entry, findVisibleSets(scene, map, progress));
    });
}

Pending<SolidGrid> requestSolids(const Scene& scene, SideTables& tables) {
    return tables.request<SolidGrid>(kSolids, "Voxels for shafts", [&scene](Progress& progress) {
        const BakeEntry entry = bakeEntryOf(scene, kSolids);
        if (std::optional<SolidGrid> stored = decodeSolidGrid(entry.read(), scene)) return std::move(*stored);
        SolidGrid grid = buildSolidGrid(scene, progress);
        const bool found = !grid.empty();
        return keptIf(found, entry, std::move(grid));
    });
}

CellSummary knownCells(const Scene& scene, const SideTables& tables) {
    if (const CellMap* ready = tables.find<CellMap>(kCells)) return summaryOf(scene, *ready);
    if (const std::optional<CellMap> stored = decodeCellMap(bakeEntryOf(scene, kCells).read(), scene)) {
        return summaryOf(scene, *stored);
    }
    return summaryOf(scene, {});
}

bool cellsComeCheaply(const Scene& scene, const SideTables& tables) {
    std::error_code ignored;
    return !scene.rooms.empty() || tables.ready(kCells) ||
           std::filesystem::is_regular_file(platform::toPath(bakePath(scene, kCells)), ignored);
}

std::vector<std::string> bakeScene(const Scene& scene, SideTables& tables, Progress& progress) {
    const CacheFolder folder = bakeFolder();
    folder.create();
    checkWritable(bakePath(scene, kCells));

    const Pending<CellMap> cells = requestCells(scene, tables);
    const CellMap& map = await(cells, tables, kCells, progress);
    const Pending<VisibleSets> visibleSets = requestVisibleSets(scene, tables);
    const VisibleSets& sets = await(visibleSets, tables, kSets, progress);
    const Pending<SolidGrid> solids = requestSolids(scene, tables);
    const SolidGrid& grid = await(solids, tables, kSolids, progress);
    // The jobs store only what they found, and only if they can; here a failure is an error.
    const auto store = [](const BakeEntry& entry, const std::string& payload) {
        if (entry.read() != payload) entry.write(payload);
    };
    store(bakeEntryOf(scene, kCells), encodeBake(map));
    store(setsEntryOf(scene, map), encodeBake(sets));
    store(bakeEntryOf(scene, kSolids), encodeBake(grid));

    const CellSummary summary = summaryOf(scene, map);
    std::vector<std::string> lines;
    lines.push_back(map.empty() ? "cells: no rooms to work with"
                                : fmt::format("cells: {} {} cells, {} portals", summary.cells,
                                              summary.authored ? "authored" : "automatic", summary.portals));
    lines.insert(lines.end(), {describe(map, sets), describe(grid), "stored in " + folder.path()});
    return lines;
}

}  // namespace sightline
