// The tables of the cells stage. Each is read from the cache if it is there, and else made and stored.
#pragma once

#include <string>
#include <vector>

#include "culling/side_tables.h"
#include "techniques/shared/bake_cache.h"

namespace sightline {

struct CellMap;
struct SolidGrid;
struct VisibleSets;

// These return at once. The scene has to outlive the side tables.
Pending<CellMap> requestCells(const Scene& scene, SideTables& tables);
Pending<VisibleSets> requestVisibleSets(const Scene& scene, SideTables& tables);
Pending<SolidGrid> requestSolids(const Scene& scene, SideTables& tables);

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
std::vector<std::string> bakeScene(const Scene& scene, SideTables& tables, Progress& progress);

}  // namespace sightline
