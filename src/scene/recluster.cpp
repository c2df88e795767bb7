#include "scene/recluster.h"

#include "base/hash.h"
#include "scene/packing.h"

namespace sightline {
namespace {

Soup unpack(const Scene& scene, const Mesh& mesh) {
    const std::span<const Cluster> clusters = scene.clustersOf(mesh);
    const uint32_t firstVertex = clusters.front().firstVertex;
    const uint32_t endVertex = clusters.back().firstVertex + clusters.back().vertexCount;

    Soup soup;
    soup.positions.assign(scene.positions.begin() + firstVertex, scene.positions.begin() + endVertex);
    soup.looks.assign(scene.looks.begin() + firstVertex, scene.looks.begin() + endVertex);
    soup.triangles.reserve(mesh.triangleCount);
    for (const Cluster& cluster : clusters) {
        for (size_t i = cluster.firstTriangle; i < cluster.firstTriangle + cluster.triangleCount; ++i) {
            const uint32_t* index = &scene.indices[3 * i];
            soup.triangles.push_back(
                {{index[0] - firstVertex, index[1] - firstVertex, index[2] - firstVertex}, cluster.surface});
        }
    }
    if (mesh.firstOwner != kNone) {
        const auto owners = scene.owners.begin() + mesh.firstOwner;
        soup.owners.assign(owners, owners + mesh.triangleCount);
    }
    return soup;
}

}  // namespace

Scene recluster(const Scene& scene, float clusterCost) {
    Scene result = scene;
    result.positions.clear();
    result.looks.clear();
    result.indices.clear();
    result.clusters.clear();
    result.meshes.clear();
    result.owners.clear();

    std::vector<Soup> soups;
    soups.reserve(scene.meshes.size());
    for (const Mesh& mesh : scene.meshes) soups.push_back(unpack(scene, mesh));
    Progress progress;
    packMeshes(std::move(soups), clusterCost, progress, result);

    result.clusterCount = 0;
    for (const Instance& instance : result.instances) {
        Mesh& mesh = result.meshes[instance.mesh];
        ++mesh.instanceCount;
        result.clusterCount += mesh.clusterCount;
    }
    result.contentHash = hashRange(result.indices, hashRange(result.clusters, scene.contentHash));
    return result;
}

}  // namespace sightline
