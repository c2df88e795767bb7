#pragma once

#include "pipeline/table.h"

namespace sightline {

void addTreeRows(Table& table);
void addFrustumRows(Table& table);
void addCellsRows(Table& table);
void addDetailRows(Table& table);
void addBackfaceRows(Table& table);
void addOcclusionRows(Table& table);

}  // namespace sightline
