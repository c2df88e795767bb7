#pragma once

#include "techniques/cells/cell_filter.h"
#include "techniques/cells/visible_sets.h"

namespace sightline {

/// Keeps what is in the precomputed visible sets of the viewer's cells, wherever it is on the screen.
class PvsFilter final : public CellFilter {
public:
    PvsFilter(const Hierarchy& hierarchy, SideTables& tables);

    std::string status() const override;

private:
    const char* look(std::span<const uint32_t> viewerCells, SeenCells& seen) override;

    Pending<VisibleSets> sets_;
    std::vector<uint8_t> items_;
};

}  // namespace sightline
