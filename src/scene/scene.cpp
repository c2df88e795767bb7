#include "scene/scene.h"

#include <algorithm>

namespace sightline {

std::array<vec3, 3> Scene::worldCorners(const Instance& instance, uint32_t triangle) const {
    std::array<vec3, 3> result = corners(triangle);
    for (vec3& corner : result) corner = instance.transform * vec4(corner, 1);
    if (instance.mirrored != 0) std::swap(result[1], result[2]);
    return result;
}

uint32_t Scene::clusterOf(uint32_t triangle) const {
    const auto after = std::ranges::upper_bound(clusters, triangle, {}, &Cluster::firstTriangle);
    return static_cast<uint32_t>(after - clusters.begin()) - 1;
}

uint32_t Scene::objectOf(const Instance& instance, uint32_t triangle) const {
    const Mesh& mesh = meshes[instance.mesh];
    if (mesh.firstOwner == kNone) return instance.object;
    // A level of detail's triangle is not one of the mesh's, and may span several objects.
    const uint32_t place = triangle - mesh.firstTriangle;
    return place < mesh.triangleCount ? owners[mesh.firstOwner + place] : kNone;
}

}  // namespace sightline
