// The payloads of the cells stage's bake files. docs/cells.md describes the format.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "techniques/cells/shafts/solid_grid.h"
#include "techniques/cells/visible_sets.h"
#include "techniques/shared/bake_cache.h"

namespace sightline {

std::string encodeBake(const CellMap& map);
std::string encodeBake(const VisibleSets& sets);
std::string encodeBake(const SolidGrid& grid);

// Each gives nothing unless every index in the payload is in range and every number is usable.
std::optional<CellMap> decodeCellMap(std::string_view payload, const Scene& scene);
std::optional<VisibleSets> decodeVisibleSets(std::string_view payload, const CellMap& map);
std::optional<SolidGrid> decodeSolidGrid(std::string_view payload, const Scene& scene);

}  // namespace sightline
