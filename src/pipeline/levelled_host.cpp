#include "pipeline/levelled_host.h"

#include <utility>

#include "spatial/volumes.h"

namespace sightline {
namespace {

TopTree buildLevelledTop(const LevelledScene& levelled, TreeOptions options) {
    const VolumeKind volume = std::exchange(options.volume, VolumeKind::Aabb);
    TopTree top = buildTopTree(levelled.scene, levelled.trees, options);
    if (volume == VolumeKind::Aabb) return top;

    // Volumes are fitted from the roots down, and the levels hang from none.
    MeshTrees forest = levelled.trees;
    for (const Level& level : levelled.levels) {
        if (level.number > 0) forest.roots.push_back(level.node);
    }
    top.volumes = std::make_shared<Volumes>(fitVolumes({levelled.scene, forest, top}, volume));
    return top;
}

}  // namespace

LevelledHost::LevelledHost(const LevelledScene& levelled) : levelled_(levelled), renderer_(levelled.scene) {
    if (!levelled.morphs.empty()) renderer_.uploadMorphs(levelled.morphs);
}

Hierarchy LevelledHost::hierarchy(TreeOptions options) {
    // A level stands for a whole node, so the traversal has to enter each mesh by its root.
    options.wholeMeshes = true;
    if (options.straddle == Straddle::Split) options.straddle = Straddle::Loose;
    auto found = trees_.find(options);
    if (found == trees_.end()) found = trees_.emplace(options, buildLevelledTop(levelled_, options)).first;
    return {levelled_.scene, levelled_.trees, found->second};
}

}  // namespace sightline
