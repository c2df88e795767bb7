// What the commands need of the window.
#pragma once

#include "app/options.h"

namespace sightline {

bool displayAvailable();

/// Runs until the user quits, and returns the exit status. Throws the errors of base/error.h.
int runWindow(const Options& options);

/// If --config was given, fills what is unset from that file. Throws FileError.
void applyConfig(Options& options);

}  // namespace sightline
