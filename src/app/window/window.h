// What the commands need of the window.
#pragma once

#include <span>

#include "app/options.h"
#include "pipeline/pipeline.h"
#include "views/view_method.h"

namespace sightline {

bool displayAvailable();

/// Runs until the user quits, and returns the exit status. Throws the errors of base/error.h.
int runWindow(const Options& options);

/// Draws the overlay over the frame that the pipeline has just left in the target. `times` are of the frames so far,
/// the last one included; `method` may be null.
void drawOverlay(Pipeline& pipeline, const ViewRow& view, ViewMethod* method, Faces faces,
                 std::span<const FrameTimes> times, gl::Target& target);

/// If --config was given, fills what is unset from that file. Throws FileError.
void applyConfig(Options& options);

}  // namespace sightline
