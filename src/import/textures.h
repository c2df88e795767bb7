#pragma once

#include "import/draft.h"

namespace sightline {

/// Finds the draft's textures and decodes them on all cores into its model's images, each file once. One that is
/// missing, damaged or past the limits becomes a chequered placeholder, with one warning that names it.
void loadTextures(Draft& draft, Reading& reading);

}  // namespace sightline
