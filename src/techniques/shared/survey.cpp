#include "techniques/shared/survey.h"

#include <algorithm>

#include "spatial/raycast.h"

namespace sightline {
namespace {

constexpr uint64_t kSamples = 128;

/// No building is smaller than this, in metres from corner to corner.
constexpr double kLeastBuilding = 8;

/// Evenly spaced among all the triangles, with instances expanded.
std::vector<std::array<vec3, 3>> sampleTriangles(const Scene& scene) {
    std::vector<std::array<vec3, 3>> samples;
    uint64_t passed = 0;
    for (const Instance& instance : scene.instances) {
        const Chunk& chunk = scene.chunkOf(instance);
        while (samples.size() < kSamples) {
            const uint64_t inChunk = (2 * samples.size() + 1) * scene.triangleCount / (2 * kSamples) - passed;
            if (inChunk >= chunk.triangleCount()) break;
            samples.push_back(chunk.worldCorners(instance, static_cast<uint32_t>(inChunk)));
        }
        passed += chunk.triangleCount();
    }
    return samples;
}

/// Steps away from a surface first, out from under a ledge or a leaf.
bool underRoof(const Hierarchy& hierarchy, const Ray& away, float metre) {
    const std::optional<RayHit> facing = castRay(hierarchy, {.ray = away, .from = 0.01f * metre, .to = 3 * metre});
    const vec3 point = away.at(facing ? facing->where.t / 2 : 1.5f * metre);
    const vec3 up = upVector(hierarchy.scene.up);
    const vec3 east(1, 0, 0);
    const vec3 north = glm::cross(up, east);
    const auto blocked = [&](const vec3& direction) {
        return castRay(hierarchy, {.ray = {point, direction}}).has_value();
    };
    // One slanting ray may leave by a window.
    return blocked(up) && std::ranges::count_if(std::array{up + east, up - east, up + north, up - north}, blocked) >= 3;
}

}  // namespace

SceneScale measureScale(const Scene& scene) {
    std::vector<float> magnitudes{0};
    for (const std::array<vec3, 3>& corners : sampleTriangles(scene)) {
        magnitudes.push_back(maxComponent(glm::abs(corners[0])));
    }
    std::ranges::sort(magnitudes);
    // Neither a wide ground under a small house nor a dense statue in a large hall should set the tolerance.
    const double magnitude = std::max(magnitudes[magnitudes.size() * 9 / 10], maxComponent(scene.core.magnitude()) / 8);
    const double size = scene.core.empty() ? 0 : glm::length(scene.core.size());
    return {std::min(1 / scene.metresPerUnit, size / kLeastBuilding), magnitude * 0x1p-21};
}

double indoorShare(const Scene& scene) {
    const World world(scene);
    const Hierarchy hierarchy = world.hierarchy();
    const auto metre = static_cast<float>(measureScale(scene).metre);
    size_t indoors = 0;
    for (const auto& [a, b, c] : sampleTriangles(scene)) {
        const Ray away{(a + b + c) / 3.0f, normalizeOrZero(glm::cross(b - a, c - a))};
        if (away.direction != vec3(0) && underRoof(hierarchy, away, metre)) ++indoors;
    }
    return static_cast<double>(indoors) / kSamples;
}

}  // namespace sightline
