// Copies of what the overlay shows of the live objects.
#pragma once

#include "pipeline/pipeline.h"
#include "ui/snapshot.h"

namespace sightline {

ui::SceneSnapshot snapshotOf(const Scene& scene, std::vector<std::string> names, bool builtIn);
ui::PipelineSnapshot snapshotOf(const Pipeline& pipeline);
std::optional<ui::ViewSnapshot> snapshotOf(ViewMethod* method);

/// The jobs that are running, by their keys.
std::vector<std::pair<std::string, ui::Task>> snapshotOf(const SideTables& tables);

}  // namespace sightline
