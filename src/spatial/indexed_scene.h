#pragma once

#include "spatial/build.h"

namespace sightline {

/// A scene that owns its trees, for code that has no use for switching the top one.
struct IndexedScene {
    explicit IndexedScene(Scene built, const TreeOptions& options = {})
        : scene(std::move(built)), meshes(buildMeshTrees(scene)), top(buildTopTree(scene, meshes, options)) {}

    Hierarchy hierarchy() const { return {scene, meshes, top}; }

    Scene scene;
    MeshTrees meshes;
    TopTree top;
};

}  // namespace sightline
