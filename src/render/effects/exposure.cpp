#include "render/effects/exposure.h"

#include <algorithm>

#include "scene/colour.h"

namespace sightline {
namespace {

constexpr double kWantedReflectance = 0.62;
constexpr double kMostExposure = 2.8;
constexpr uint64_t kSampledClusters = 4000;

vec3 reflectanceAt(const Scene& scene, const Surface& surface, const VertexAttributes& vertex, size_t sample) {
    const vec3 own = unpackSrgb(vertex.colour);
    if (surface.image == kNone) return own;
    const Image& image = scene.images[surface.image];
    const ivec2 texel(spreadOverSquare(sample) * dvec2(image.width, image.height));
    return own * vec3(unpackSrgb(image.pixels[size_t{1} * texel.y * image.width + texel.x]));
}

}  // namespace

float exposureOf(const Scene& scene) {
    const uint64_t stride = scene.clusterCount / kSampledClusters + 1;
    const double mostWeight = std::pow(glm::length(scene.core.size()) / 10, 2);
    uint64_t next = 0;
    size_t samples = 0;
    double sum = 0;
    double weights = 0;
    for (const Instance& instance : scene.instances) {
        const Chunk& chunk = scene.chunkOf(instance);
        for (; next < chunk.clusterCount(); next += stride) {
            const Cluster& cluster = chunk.clusters[next];
            const Surface& surface = scene.surfaces[cluster.surface];
            if (surface.unlit || surface.alphaMode == AlphaMode::Blend) continue;
            for (uint32_t i = cluster.firstTriangle; i < cluster.firstTriangle + cluster.triangleCount; i += 5) {
                // By area, but one vast ground must not decide alone.
                const auto [a, b, c] = chunk.worldCorners(instance, i);
                const double weight = std::min(glm::length(glm::cross(dvec3(b - a), dvec3(c - a))), mostWeight);
                const VertexAttributes& vertex = chunk.attributes[chunk.indices[size_t{i} * 3]];
                sum += weight * maxComponent(reflectanceAt(scene, surface, vertex, samples++));
                weights += weight;
            }
        }
        next -= chunk.clusterCount();
    }
    return sum > 0 ? static_cast<float>(std::clamp(kWantedReflectance * weights / sum, 1.0, kMostExposure)) : 1;
}

}  // namespace sightline
