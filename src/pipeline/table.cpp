#include "pipeline/table.h"

#include "culling/tree_settings.h"
#include "techniques/rows.h"

namespace sightline {

const Table& table() {
    static const Table kTable = [] {
        // The order is that of the stages, and the first technique of each is its usual one.
        Table rows;
        addTreeRows(rows);
        addFrustumRows(rows);
        addCellsRows(rows);
        addDetailRows(rows);
        addBackfaceRows(rows);
        addLodRows(rows, makeLodWithSamples);
        addQueriesRows(rows);
        addChcRows(rows);
        addHizRows(rows);
        addGpuRows(rows);
        addHomRows(rows);
        addVobRows(rows);
        addHorizonRows(rows);
        addRasterRows(rows);
        addPrepassRows(rows);
        return rows;
    }();
    return kTable;
}

}  // namespace sightline
