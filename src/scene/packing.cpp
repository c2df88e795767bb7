#include "scene/packing.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "base/error.h"
#include "base/large_arrays.h"
#include "geometry/facing.h"
#include "scene/clustering.h"

namespace sightline {
namespace {

/// Gives each distinct vertex of one cluster a number.
class Welder {
public:
    struct Vertex {
        vec3 position;
        VertexLook look;
    };

    Welder() { slots_.fill(-1); }

    uint32_t add(const Vertex& vertex) {
        const auto words = std::bit_cast<Words>(vertex);
        uint32_t hash = 0;
        for (const uint32_t word : words) hash = (std::rotl(hash, 15) ^ word) * 0x9e3779b1U;
        size_t slot = hash >> 22;
        while (slots_[slot] >= 0 && vertices_[slots_[slot]] != words) slot = (slot + 1) % slots_.size();
        if (slots_[slot] < 0) {
            slots_[slot] = static_cast<int16_t>(count_);
            vertices_[count_++] = words;
        }
        return slots_[slot];
    }

    uint32_t count() const { return count_; }
    Vertex operator[](uint32_t index) const { return std::bit_cast<Vertex>(vertices_[index]); }

private:
    using Words = std::array<uint32_t, sizeof(Vertex) / 4>;

    std::array<int16_t, 1024> slots_{};
    std::array<Words, size_t{3} * kMaxClusterTriangles> vertices_;
    uint32_t count_ = 0;
};

/// Welds a cluster's corners and writes its indices, counted from the cluster's first vertex.
void weld(const Soup& soup, std::span<const uint32_t> triangles, bool textured, Welder& welder, uint32_t* indices) {
    for (const uint32_t triangle : triangles) {
        for (const uint32_t index : soup.triangles[triangle].vertices) {
            VertexLook look = soup.looks[index];
            if (!textured) look.uv = vec2(0);
            if (look.normal == glm::i8vec4(0)) {
                const auto [a, b, c] = soup.corners(triangle);
                look.normal = packNormal(FacePlane(a, b, c).normal);
            }
            *indices++ = welder.add({soup.positions[index], look});
        }
    }
}

/// Lays out the meshes and their clusters; all but the vertices is known from the clusterings alone.
void layOut(const std::vector<Soup>& soups, const std::vector<Clustering>& clusterings, Scene& scene) {
    size_t triangles = 0;
    for (size_t i = 0; i < soups.size(); ++i) {
        const auto& [order, ends] = clusterings[i];
        Mesh& mesh = scene.meshes.emplace_back();
        mesh.firstCluster = static_cast<uint32_t>(scene.clusters.size());
        mesh.clusterCount = static_cast<uint32_t>(ends.size());
        mesh.firstTriangle = static_cast<uint32_t>(triangles);
        mesh.triangleCount = static_cast<uint32_t>(order.size());
        uint32_t start = 0;
        for (const uint32_t end : ends) {
            scene.clusters.push_back({.firstTriangle = mesh.firstTriangle + start,
                                      .triangleCount = end - start,
                                      .surface = soups[i].triangles[order[start]].surface});
            start = end;
        }
        if (!soups[i].owners.empty()) {
            mesh.firstOwner = static_cast<uint32_t>(scene.owners.size());
            for (const uint32_t triangle : order) scene.owners.push_back(soups[i].owners[triangle]);
        }
        triangles += order.size();
    }
    if (triangles * 3 >= kNone) throw FileError(scene.name, "has more than 1,431 million distinct triangles");
    makeRoom(scene.indices, triangles * 3);
    scene.indices.resize(triangles * 3);
}

}  // namespace

void packMeshes(std::vector<Soup> soups, float clusterCost, Progress& progress, Scene& scene) {
    std::vector<Clustering> clusterings(soups.size());
    tbb::parallel_for(size_t{0}, soups.size(), [&](size_t i) {
        clusterings[i] = formClusters(soups[i], scene.surfaces, clusterCost, progress);
    });
    progress.advance(0.6);
    layOut(soups, clusterings, scene);

    const auto weldEach = [&](const auto& use) {
        tbb::parallel_for(size_t{0}, soups.size(), [&](size_t i) {
            const Mesh& mesh = scene.meshes[i];
            tbb::parallel_for(mesh.firstCluster, mesh.firstCluster + mesh.clusterCount, [&](uint32_t index) {
                Cluster& cluster = scene.clusters[index];
                const std::span<const uint32_t> triangles(
                    &clusterings[i].order[cluster.firstTriangle - mesh.firstTriangle], cluster.triangleCount);
                Welder welder;
                weld(soups[i], triangles, scene.surfaces[cluster.surface].image != kNone, welder,
                     &scene.indices[size_t{cluster.firstTriangle} * 3]);
                use(cluster, welder);
            });
        });
    };

    // Welding twice, first only to count, is cheaper than holding every vertex twice.
    weldEach([](Cluster& cluster, const Welder& welder) { cluster.vertexCount = welder.count(); });
    progress.advance(0.8);
    uint32_t vertices = 0;
    for (Cluster& cluster : scene.clusters)
        cluster.firstVertex = std::exchange(vertices, vertices + cluster.vertexCount);
    makeRoom(scene.positions, vertices);
    scene.positions.resize(vertices);
    makeRoom(scene.looks, vertices);
    scene.looks.resize(vertices);
    weldEach([&](Cluster& cluster, const Welder& welder) {
        for (uint32_t i = 0; i < welder.count(); ++i) {
            scene.positions[cluster.firstVertex + i] = welder[i].position;
            scene.looks[cluster.firstVertex + i] = welder[i].look;
            cluster.box.add(welder[i].position);
        }
        for (uint32_t i = 0; i < cluster.triangleCount * 3; ++i) {
            scene.indices[size_t{cluster.firstTriangle} * 3 + i] += cluster.firstVertex;
        }
    });

    for (Mesh& mesh : scene.meshes) {
        for (const Cluster& cluster : scene.clustersOf(mesh)) mesh.box.add(cluster.box);
    }
}

}  // namespace sightline
