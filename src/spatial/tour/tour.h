// A camera path for a scene that came without one.
#pragma once

#include "base/progress.h"
#include "scene/path.h"
#include "scene/scene.h"

namespace sightline {

/// A smooth walk at eye level through the scene's free space, along streets or through rooms, that passes through no
/// face; for a lone object or a flat thing, an orbit. It has 60 to 120 keys, in the file's coordinates, and is always
/// the same for the same scene. The work is bounded by a number of rays, whatever the scene's size.
Path makeTour(const Scene& scene, Progress& progress);

}  // namespace sightline
