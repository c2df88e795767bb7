#include "pipeline/loaded_scene.h"

#include <algorithm>

#include "scene/build.h"
#include "scene/recluster.h"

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

LoadedScene& LoadedScene::variantFor(const Settings& settings) {
    if (original_ != nullptr) return original_->variantFor(settings);
    const auto cost = static_cast<float>(settings.number("cluster-cost"));
    if (cost == BuildOptions().clusterCost) return *this;
    if (const auto found = variants_.find(cost); found != variants_.end()) return *found->second;

    std::erase_if(variants_, [](const auto& kept) { return kept.second->idle(); });
    auto variant = std::make_unique<LoadedScene>(recluster(scene_, cost));
    variant->original_ = this;
    return *(variants_[cost] = std::move(variant));
}

bool LoadedScene::idle() const {
    return usualTree_.use_count() == 1 &&
           std::ranges::all_of(otherTrees_, [](const auto& kept) { return kept.second.use_count() == 1; });
}

SceneRenderer& LoadedScene::renderer() {
    if (!renderer_) renderer_ = std::make_unique<SceneRenderer>(scene_);
    return *renderer_;
}

}  // namespace sightline
