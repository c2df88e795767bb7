#include "views/view_method.h"

namespace sightline {

void addDebugViews(std::vector<ViewRow>& /*rows*/) {}

}  // namespace sightline
