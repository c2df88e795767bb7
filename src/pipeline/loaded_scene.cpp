#include "pipeline/loaded_scene.h"

#include <algorithm>

#include "scene/build.h"
#include "scene/recluster.h"
#include "spatial/tour/terrain.h"

namespace sightline {

WorkerPool& LoadedScene::workers() {
    if (original_ != nullptr) return original_->workers();
    if (!workers_) workers_ = std::make_unique<WorkerPool>(WorkerPool::cores());
    return *workers_;
}

LoadedScene& LoadedScene::variantFor(const Settings& settings) {
    if (original_ != nullptr) return original_->variantFor(settings);
    const auto cost = static_cast<float>(settings.number("cluster-cost"));
    if (cost == BuildOptions().clusterCost) return *this;
    if (const auto found = variants_.find(cost); found != variants_.end()) return *found->second;

    std::erase_if(variants_, [](const auto& kept) { return !kept.second->world_.anyTreeHeld(); });
    auto variant = std::make_unique<LoadedScene>(recluster(scene_, cost));
    variant->original_ = this;
    return *(variants_[cost] = std::move(variant));
}

void LoadedScene::followOriginal() {
    if (original_ != nullptr) world_.mirror(original_->world_);
}

SceneRenderer& LoadedScene::renderer() {
    if (!renderer_) renderer_ = std::make_unique<SceneRenderer>(world_);
    return *renderer_;
}

View LoadedScene::view(const Camera& camera, const ivec2& size, Faces faces, const Quality& quality) {
    View result = view(camera, size, faces);
    if (quality.sun) result.toSun = scene_.fromYUp(quality.sun->direction());
    if (quality.has(Effect::Ground) && !groundHeight_) groundHeight_ = Terrain(hierarchy()).groundHeight();
    if (quality.has(Effect::Ground)) result.groundHeight = groundHeight_;
    return result;
}

std::unique_ptr<Effects> LoadedScene::makeEffects() {
    return std::make_unique<Effects>(
        renderer(), std::make_unique<Culler>(world_, TreeOptions(), Settings(table()), sideTables_, workers()));
}

const DriverCostModel& LoadedScene::driverCosts() {
    if (!driverCosts_) driverCosts_ = measureDriverCosts(renderer());
    return *driverCosts_;
}

}  // namespace sightline
