#pragma once

#include "base/progress.h"
#include "prepare/cells/cell_map.h"

namespace sightline {

/// For each cell and each sidedness, the cells that may be seen from anywhere in it.
struct VisibleSets {
    std::vector<Run> runs;  ///< In `cells`: one for each cell with Faces::Auto, then with One, then with Two.
    std::vector<uint32_t> cells;

    /// Sorted, with the cell itself. Empty where anything may be seen, as from inside a solid.
    std::span<const uint32_t> from(uint32_t cell, Faces faces) const {
        return runs[runs.size() / kAllFaces.size() * static_cast<size_t>(faces) + cell].of(cells);
    }
};

/// Works on all cores.
VisibleSets findVisibleSets(const CellMap& map, Progress& progress);

}  // namespace sightline
