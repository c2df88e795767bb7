// The command line that shows again what the window shows now.
#pragma once

#include <string>

#include "app/options.h"
#include "ui/controls.h"
#include "ui/snapshot.h"

namespace sightline {

/// `scale` is the display's, by which a window multiplies its --size.
std::string commandFor(const SceneSource& source, const Scene& scene, const Camera& camera,
                       const ui::Controls& controls, const ui::Snapshot& snapshot, float scale = 1);

}  // namespace sightline
