#pragma once

#include <map>
#include <memory>
#include <optional>

#include "base/worker_pool.h"
#include "culling/side_tables.h"
#include "pipeline/driver_costs.h"
#include "pipeline/table.h"
#include "render/effects/effects.h"
#include "render/scene_renderer.h"

namespace sightline {

/// An open scene with all that its pipelines share. It may be made on any thread, such as the one that loaded the
/// scene; from then on it belongs to the thread of the GL context.
class LoadedScene {
public:
    /// Builds the usual top tree.
    explicit LoadedScene(Scene scene) : scene_(std::move(scene)), world_(scene_) {}

    const Scene& scene() const { return scene_; }
    World& world() { return world_; }
    const World& world() const { return world_; }
    Hierarchy hierarchy() const { return world_.hierarchy(); }
    SideTables& sideTables() { return sideTables_; }
    WorkerPool& workers();

    /// The scene that a pipeline with these settings runs on: this one, or one with other clusters. A variant is kept
    /// while anybody holds one of its top trees, as a pipeline does; idle ones make way for a new one.
    LoadedScene& variantFor(const Settings& settings);

    /// Makes a variant's world follow the original's.
    void followOriginal();

    /// The first call uploads the scene.
    SceneRenderer& renderer();

    /// The first call measures them, which takes a few milliseconds and must not fall within a frame.
    const DriverCostModel& driverCosts();

    /// A view of this scene with the margins of the current driver.
    View view(const Camera& camera, const ivec2& size, Faces faces = Faces::Auto) const {
        return {world_, camera, size, faces, driverPrecision()};
    }

    /// The same with a quality's sun and ground.
    View view(const Camera& camera, const ivec2& size, Faces faces, const Quality& quality);

    /// A set with shadow maps of its own. It must not outlive the scene.
    std::unique_ptr<Effects> makeEffects();

private:
    Scene scene_;
    World world_;
    std::unique_ptr<WorkerPool> workers_;
    std::unique_ptr<SceneRenderer> renderer_;
    std::optional<DriverCostModel> driverCosts_;
    std::optional<double> groundHeight_;
    LoadedScene* original_ = nullptr;                         ///< Null unless this is a variant.
    std::map<float, std::unique_ptr<LoadedScene>> variants_;  ///< By cluster cost.
    SideTables sideTables_;  ///< Last, so that its jobs stop before what they read is gone.
};

}  // namespace sightline
