#include "pipeline/table/rows.h"

namespace sightline {

void addCellsRows(Table& /*table*/) {}

}  // namespace sightline
