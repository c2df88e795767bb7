#pragma once

#include "culling/technique_table.h"

namespace sightline {

/// The settings of the top tree, which belong to no technique.
void addTreeRows(Table& table);

/// What those settings ask for.
TreeOptions treeOptionsOf(const Settings& settings);

}  // namespace sightline
