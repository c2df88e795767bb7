#include "pipeline/driver_costs.h"

#include <algorithm>

#include "base/stopwatch.h"

namespace sightline {
namespace {

/// Well above the noise of one wait, and well below a frame that anybody would notice.
constexpr double kEnoughMs = 1;
constexpr uint64_t kMostTriangles = 1 << 22;

/// Clearing the one costs little but the wait, and the other mostly its pixels.
constexpr ivec2 kTinyTarget(16, 9);
constexpr ivec2 kLargeTarget(960, 540);

/// The least of a few runs, since noise only ever adds; the first may also compile shaders.
template <typename Work>
double leastMs(const Work& work) {
    double least = std::numeric_limits<double>::infinity();
    for (int run = 0; run < 3; ++run) {
        const Stopwatch watch;
        work();
        gl::waitForGpu();
        least = std::min(least, watch.milliseconds());
    }
    return least;
}

/// Goes round the world, which must show something, as often as it takes, until the draws hold this many triangles.
std::vector<Draw> sampleDraws(const World& world, uint64_t triangles) {
    std::vector<Draw> draws;
    uint64_t total = 0;
    for (uint32_t instance = 0; total < triangles; instance = (instance + 1) % world.instanceSlots()) {
        if (!world.shown(instance)) continue;
        for (uint32_t i = 0; i < world.chunkOf(instance).clusterCount() && total < triangles; ++i) {
            total += draws.emplace_back(wholeCluster(world, instance, i)).triangles.count();
        }
    }
    return draws;
}

double triangleMs(SceneRenderer& renderer) {
    double each = 0;
    for (uint64_t triangles = 1 << 13; triangles <= kMostTriangles && renderer.world().triangleCount() > 0;
         triangles *= 4) {
        const std::vector<Draw> draws = sampleDraws(renderer.world(), triangles);
        const double ms = leastMs([&] {
            renderer.draw({.draws = draws, .scissor = PixelRect{ivec2(0), ivec2(0)}}, Selection::All);
        });
        each = ms / static_cast<double>(triangles);
        if (ms >= kEnoughMs) break;
    }
    return each;
}

}  // namespace

DriverCostModel measureDriverCosts(SceneRenderer& renderer) {
    DriverCostModel costs;
    gl::Target target;
    for (const ivec2& size : {kTinyTarget, kLargeTarget}) {
        const View view(renderer.world(), renderer.scene().cameras.front(), size, Faces::Auto, driverPrecision());
        target.resize(size);
        renderer.begin(view, target, renderer.look());
        const double ms = leastMs([&] { renderer.clear(); });
        if (size == kTinyTarget) {
            costs.waitMs = ms;
        } else {
            costs.pixelMs = std::max(0.0, ms - costs.waitMs) / (size.x * size.y);
            costs.triangleMs = triangleMs(renderer);
        }
    }
    return costs;
}

}  // namespace sightline
