// Times pipelines as the window runs them: with frames in flight, and no wait between two.
#pragma once

#include "measure/report.h"

namespace sightline {

/// Gives a throughput to each of the report's runs but the oracle. Its runs must be the plan's.
void measureThroughput(LoadedScene& loaded, const Plan& plan, Report& report, Progress& progress);

}  // namespace sightline
