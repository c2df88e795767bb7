#include "pipeline/driver_costs.h"

#include <algorithm>

#include "base/stopwatch.h"

namespace sightline {
namespace {

/// Well above the noise of one wait, and well below a frame that anybody would notice.
constexpr double kEnoughMs = 1;
constexpr uint64_t kMostTriangles = 1 << 22;

/// The least of a few runs, since noise only ever adds; the first may also compile shaders.
template <typename Work>
double leastMs(const Work& work) {
    double least = std::numeric_limits<double>::infinity();
    for (int run = 0; run < 3; ++run) {
        const Stopwatch watch;
        work();
        glFinish();
        least = std::min(least, watch.milliseconds());
    }
    return least;
}

/// Goes round the scene, as often as it takes, until the draws hold this many triangles.
std::vector<Draw> sampleDraws(const Scene& scene, uint64_t triangles) {
    std::vector<Draw> draws;
    uint64_t total = 0;
    for (uint32_t instance = 0; total < triangles;
         instance = (instance + 1) % static_cast<uint32_t>(scene.instances.size())) {
        const Mesh& mesh = scene.meshes[scene.instances[instance].mesh];
        for (uint32_t i = mesh.firstCluster; i < mesh.firstCluster + mesh.clusterCount && total < triangles; ++i) {
            draws.push_back({instance, i, TriangleMask::firstN(scene.clusters[i].triangleCount)});
            total += scene.clusters[i].triangleCount;
        }
    }
    return draws;
}

}  // namespace

DriverCosts measureDriverCosts(SceneRenderer& renderer) {
    DriverCosts costs{.roundTripMs = leastMs([&] { renderer.clear(); })};
    if (renderer.scene().instances.empty()) return costs;

    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    for (uint64_t triangles = 1 << 13; triangles <= kMostTriangles; triangles *= 4) {
        const std::vector<Draw> draws = sampleDraws(renderer.scene(), triangles);
        const double ms = leastMs([&] { renderer.draw(draws, Selection::All, {}); });
        costs.triangleMs = ms / static_cast<double>(triangles);
        if (ms >= kEnoughMs) break;
    }
    glDisable(GL_SCISSOR_TEST);
    return costs;
}

}  // namespace sightline
