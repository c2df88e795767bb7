#include "views/view_method.h"

namespace sightline {

void addHiddenSurfaceViews(std::vector<ViewRow>& /*rows*/) {}

}  // namespace sightline
