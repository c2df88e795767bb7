#include "pipeline/table/rows.h"

namespace sightline {

void addLodRows(Table& /*table*/) {}

}  // namespace sightline
