#pragma once

#include "spatial/world.h"

namespace sightline {

/// A scene that owns its world, for code that has no use for switching the top tree.
struct IndexedScene {
    explicit IndexedScene(Scene built, const TreeOptions& options = {})
        : scene(std::move(built)), world(scene), top(world.topTree(options)) {}

    Hierarchy hierarchy() const { return {scene, world, *top}; }

    Scene scene;
    World world;
    std::shared_ptr<const TopTree> top;
};

}  // namespace sightline
