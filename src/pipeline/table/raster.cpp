#include "pipeline/table/rows.h"

namespace sightline {

void addRasterRows(Table& /*table*/) {}

}  // namespace sightline
