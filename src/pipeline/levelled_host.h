#pragma once

#include <map>

#include "prepare/lod/levels.h"
#include "render/scene_renderer.h"
#include "spatial/build.h"

namespace sightline {

/// To a levelled scene what LoadedScene is to the full one: all that the pipelines which run on it share.
class LevelledHost {
public:
    /// Uploads the scene.
    explicit LevelledHost(const LevelledScene& levelled);

    /// The top tree is built on first use, and kept.
    Hierarchy hierarchy(TreeOptions options);

    SceneRenderer& renderer() { return renderer_; }
    SideTables& sideTables() { return sideTables_; }

private:
    const LevelledScene& levelled_;
    std::map<TreeOptions, TopTree> trees_;
    SceneRenderer renderer_;
    SideTables sideTables_;
};

}  // namespace sightline
