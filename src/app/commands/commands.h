// The commands. Each returns an exit status, and throws the errors of base/error.h.
#pragma once

#include "app/options.h"
#include "measure/plan.h"

namespace sightline {

enum ExitStatus : uint8_t { kDone, kWrongPixels, kBadUsage, kBadFile, kNoOpenGl };

/// The window or, with no display, a picture and a short benchmark.
int runViewer(const Options& options);

int runRender(const Options& options);
int runBench(const Options& options);
int runVerify(const Options& options);
int runInfo(const Options& options);
int runGenerate(const Options& options);
int runBake(const Options& options);
int runTechniques(const Options& options);

// The same commands, once the context is made, the scene is open and the plan has its cameras.
int renderPlan(LoadedScene& loaded, const Plan& plan, const Options& options);
int benchPlan(LoadedScene& loaded, const Plan& plan, const Options& options);
int verifyPlan(LoadedScene& loaded, const Plan& plan, const Options& options);

}  // namespace sightline
