#pragma once

#include <map>
#include <memory>

#include "pipeline/levelled_host.h"
#include "pipeline/table.h"
#include "prepare/side_tables.h"
#include "render/scene_renderer.h"
#include "spatial/build.h"

namespace sightline {

/// An open scene with all that its pipelines share. It may be made on any thread, such as the one that loaded the
/// scene; from then on it belongs to the thread of the GL context.
class LoadedScene {
public:
    /// Builds the mesh trees and the usual top tree.
    explicit LoadedScene(Scene scene);

    const Scene& scene() const { return scene_; }
    const MeshTrees& meshTrees() const { return meshTrees_; }
    SideTables& sideTables() { return sideTables_; }

    /// With the usual top tree, which lives as long as this does.
    Hierarchy hierarchy() const { return {scene_, meshTrees_, *usualTree_}; }

    /// Built on first use, and kept while anybody may be using it.
    std::shared_ptr<const TopTree> topTree(const TreeOptions& options);

    /// The scene that a pipeline with these settings runs on: this one, or one made from it.
    /// A variant is kept while anybody holds one of its top trees, as a pipeline does; idle ones make way for a new
    /// one.
    LoadedScene& variantFor(const Settings& settings);

    /// The first call uploads the scene.
    SceneRenderer& renderer();

    /// For levels from this scene's side tables. The first call uploads them.
    LevelledHost& hostOf(const LevelledScene& levelled) {
        return hosts_.try_emplace(&levelled, levelled).first->second;
    }

    /// A view of this scene with the margins of the current driver.
    View view(const Camera& camera, const ivec2& size, Faces faces = Faces::Auto) const {
        return {scene_, camera, size, faces, driverPrecision()};
    }

private:
    bool idle() const;

    Scene scene_;
    MeshTrees meshTrees_;
    std::shared_ptr<const TopTree> usualTree_;
    std::map<TreeOptions, std::shared_ptr<const TopTree>> otherTrees_;
    std::unique_ptr<SceneRenderer> renderer_;
    std::map<const LevelledScene*, LevelledHost> hosts_;
    LoadedScene* original_ = nullptr;                         ///< Null unless this is a variant.
    std::map<float, std::unique_ptr<LoadedScene>> variants_;  ///< By cluster cost.
    SideTables sideTables_;  ///< Last, so that its jobs stop before what they read is gone.
};

}  // namespace sightline
