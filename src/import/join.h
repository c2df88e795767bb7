#pragma once

#include "import/draft.h"

namespace sightline {

/// Adds one file to a scene. Tiles share their coordinates, so a file is moved only if it and the scene both state an
/// up axis or a unit, and differ. Rooms of one name are one room; the first tour and its lighting are kept.
void joinDraft(Draft& scene, Draft file);

}  // namespace sightline
