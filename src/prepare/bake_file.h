// The bytes of a baked table. docs/cells.md describes the format.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "prepare/cells/pvs.h"
#include "prepare/shafts/solid_grid.h"

namespace sightline {

/// Raised whenever the format changes, or the same scene would give other tables.
inline constexpr uint32_t kBakeVersion = 3;

/// A file is a header, which ties it to `source` and holds a checksum, around a payload.
std::string sealBake(uint64_t source, std::string_view payload);

/// Nothing if the file is damaged, of another version or for another source.
std::optional<std::string_view> unsealBake(uint64_t source, std::string_view file);

std::string encodeBake(const CellMap& map);
std::string encodeBake(const VisibleSets& sets);
std::string encodeBake(const SolidGrid& grid);

// Each gives nothing unless every index in the payload is in range and every number is usable.
std::optional<CellMap> decodeCellMap(std::string_view payload, const Scene& scene);
std::optional<VisibleSets> decodeVisibleSets(std::string_view payload, const CellMap& map);
std::optional<SolidGrid> decodeSolidGrid(std::string_view payload, const Scene& scene);

}  // namespace sightline
