#pragma once

#include "scene/soup.h"

namespace sightline {

/// A scan comes with no normals, and with those of its faces each vertex would be stored six times. If the soup is
/// large and nearly all smooth, its smooth vertices get the mean normal of their faces. Creases keep their faces'.
/// Its triangles then get smoothed copies of their surfaces, which are added to `surfaces`.
void smoothDenseSoup(Soup& soup, std::vector<Surface>& surfaces);

}  // namespace sightline
