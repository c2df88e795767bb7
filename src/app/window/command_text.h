// The command line that shows again what the window shows now.
#pragma once

#include <string>
#include <string_view>

#include "app/options.h"
#include "ui/state.h"

namespace sightline {

/// One word for a POSIX shell, whatever it holds.
std::string shellQuoted(std::string_view word);

/// `scale` is the display's, by which a window multiplies its --size.
std::string commandFor(const SceneSource& source, const Scene& scene, const Camera& camera, const ui::State& state,
                       float scale = 1);

}  // namespace sightline
