#pragma once

#include "pipeline/table.h"
#include "prepare/lod/levels.h"
#include "spatial/build.h"

namespace sightline {

void addTreeRows(Table& table);
void addFrustumRows(Table& table);
void addCellsRows(Table& table);
void addDetailRows(Table& table);
void addBackfaceRows(Table& table);
void addLodRows(Table& table);
void addOcclusionRows(Table& table);
void addRasterRows(Table& table);
void addPrepassRows(Table& table);

/// What the settings ask of the top tree.
TreeOptions treeOptionsOf(const Settings& settings);

/// The levels of detail that the settings call for.
Pending<LevelledScene> levelsFor(const Hierarchy& hierarchy, const Settings& settings, SideTables& tables);

}  // namespace sightline
