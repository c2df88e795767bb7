#pragma once

#include "base/progress.h"
#include "techniques/cells/map/cell_map.h"

namespace sightline {

/// What may be seen from anywhere in one cell.
struct VisibleSet {
    Run cells;  ///< In VisibleSets::cells. None where anything may be seen, as from inside a solid.
    Run items;  ///< In VisibleSets::items.
};

struct VisibleSets {
    std::vector<VisibleSet> sets;  ///< One for each cell with Faces::Auto, then with One, then with Two.
    std::vector<uint32_t> cells;
    std::vector<Run> items;  ///< Runs of the map's items.

    const VisibleSet& from(uint32_t cell, Faces faces) const {
        return sets[sets.size() / kAllFaces.size() * static_cast<size_t>(faces) + cell];
    }
};

/// Works on all cores.
VisibleSets findVisibleSets(const Scene& scene, const CellMap& map, Progress& progress);

}  // namespace sightline
