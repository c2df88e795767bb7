#include "pipeline/loaded_scene.h"

namespace sightline {

LoadedScene::LoadedScene(Scene scene)
    : scene_(std::move(scene)),
      meshTrees_(buildMeshTrees(scene_)),
      usualTree_(std::make_shared<TopTree>(buildTopTree(scene_, meshTrees_))) {}

std::shared_ptr<const TopTree> LoadedScene::topTree(const TreeOptions& options) {
    if (options == TreeOptions()) return usualTree_;
    // A job may still be reading the tree of the pipeline that started it.
    if (sideTables_.running().empty()) {
        std::erase_if(otherTrees_,
                      [&](const auto& kept) { return kept.first != options && kept.second.use_count() == 1; });
    }
    std::shared_ptr<const TopTree>& tree = otherTrees_[options];
    if (!tree) tree = std::make_shared<TopTree>(buildTopTree(scene_, meshTrees_, options));
    return tree;
}

SceneRenderer& LoadedScene::renderer() {
    if (!renderer_) renderer_ = std::make_unique<SceneRenderer>(scene_);
    return *renderer_;
}

}  // namespace sightline
