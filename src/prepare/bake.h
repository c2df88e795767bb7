// The tables of the cells stage. Each is read from the cache if it is there, and else made and stored.
#pragma once

#include <string>
#include <vector>

#include "prepare/side_tables.h"
#include "spatial/tree.h"

namespace sightline {

struct CellMap;
struct SolidGrid;
struct VisibleSets;

// These return at once. Only the scene has to outlive the side tables; the trees need not.
Pending<CellMap> requestCells(const Hierarchy& hierarchy, SideTables& tables);
Pending<VisibleSets> requestVisibleSets(const Hierarchy& hierarchy, SideTables& tables);
Pending<SolidGrid> requestSolids(const Hierarchy& hierarchy, SideTables& tables);

struct CellSummary {
    size_t cells = 0;    ///< Those that one can stand in, the outside included.
    size_t portals = 0;  ///< Between them, each counted once.
    bool authored = false;
    std::vector<std::string> warnings;  ///< Leaks of authored rooms.
};

/// What is known without waiting: the numbers of the ready or baked cells, else the authored counts, else zeros.
CellSummary knownCells(const Scene& scene, const SideTables& tables);

/// Whether the cells are authored, baked or ready.
bool cellsComeCheaply(const Scene& scene, const SideTables& tables);

/// Makes and stores all three tables, and returns lines to print. Throws FileError if it cannot store them.
std::vector<std::string> bakeScene(const Hierarchy& hierarchy, SideTables& tables, Progress& progress);

/// The cache file of one of a scene's tables: "cells", "pvs" or "shafts".
std::string bakePath(const Scene& scene, std::string_view table);

// For other tables that share the cache; `source` is the hash of what one is made from. A file that is missing,
// damaged or stale reads as empty, and one that cannot be written costs only a warning.
std::string readBaked(const std::string& path, uint64_t source);
void keepBaked(const std::string& path, uint64_t source, std::string_view payload);

}  // namespace sightline
