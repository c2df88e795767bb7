#include "scene/chunk_builder.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <bit>
#include <utility>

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
        VertexAttributes attributes;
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
            VertexAttributes attributes = soup.attributes[index];
            if (!textured) attributes.uv = vec2(0);
            if (glm::i8vec3(attributes.normal) == glm::i8vec3(0)) {
                const auto [a, b, c] = soup.corners(triangle);
                attributes.normal = packNormal(FacePlane(a, b, c).normal, attributes.normal.w);
            }
            *indices++ = welder.add({soup.positions[index], attributes});
        }
    }
}

/// Lays out the clusters; all but their vertices is known from the clustering alone.
void layOutClusters(const Soup& soup, const Clustering& clustering, Chunk& chunk) {
    const auto& [order, ends] = clustering;
    chunk.clusters.reserve(ends.size());
    uint32_t start = 0;
    for (const uint32_t end : ends) {
        chunk.clusters.push_back(
            {.firstTriangle = start, .triangleCount = end - start, .surface = soup.triangles[order[start]].surface});
        start = end;
    }
    if (soup.owners.empty()) return;
    chunk.owners.reserve(order.size());
    for (const uint32_t triangle : order) chunk.owners.push_back(soup.owners[triangle]);
}

template <typename T>
void resizeLarge(std::vector<T>& items, size_t count) {
    makeRoom(items, count);
    items.resize(count);
}

void addVertices(const Soup& soup, std::span<const uint32_t> order, const std::vector<Surface>& surfaces,
                 Chunk& chunk) {
    resizeLarge(chunk.indices, order.size() * 3);
    const auto weldEach = [&](const auto& use) {
        tbb::parallel_for(size_t{0}, chunk.clusters.size(), [&](size_t index) {
            Cluster& cluster = chunk.clusters[index];
            Welder welder;
            weld(soup, order.subspan(cluster.firstTriangle, cluster.triangleCount),
                 surfaces[cluster.surface].textured(), welder, &chunk.indices[size_t{cluster.firstTriangle} * 3]);
            use(cluster, welder);
        });
    };

    // Welding twice, first only to count, is cheaper than holding every vertex twice.
    weldEach([](Cluster& cluster, const Welder& welder) { cluster.vertexCount = welder.count(); });
    uint32_t vertices = 0;
    for (Cluster& cluster : chunk.clusters)
        cluster.firstVertex = std::exchange(vertices, vertices + cluster.vertexCount);
    resizeLarge(chunk.positions, vertices);
    resizeLarge(chunk.attributes, vertices);
    weldEach([&](Cluster& cluster, const Welder& welder) {
        for (uint32_t i = 0; i < welder.count(); ++i) {
            chunk.positions[cluster.firstVertex + i] = welder[i].position;
            chunk.attributes[cluster.firstVertex + i] = welder[i].attributes;
            cluster.box.add(welder[i].position);
        }
        for (uint32_t i = 0; i < cluster.triangleCount * 3; ++i) {
            chunk.indices[size_t{cluster.firstTriangle} * 3 + i] += cluster.firstVertex;
        }
    });
}

Chunk chunkOfClusters(const Soup& soup, const Clustering& clustering, const std::vector<Surface>& surfaces) {
    Chunk chunk;
    layOutClusters(soup, clustering, chunk);
    addVertices(soup, clustering.order, surfaces, chunk);
    chunk.addTree(0, chunk.clusterCount());
    chunk.nodes.shrink_to_fit();
    return chunk;
}

std::vector<Boxed> boxedTriangles(const Soup& soup) {
    std::vector<Boxed> triangles(soup.triangles.size());
    for (uint32_t id = 0; id < triangles.size(); ++id) {
        triangles[id].id = id;
        for (const vec3& corner : soup.corners(id)) triangles[id].box.add(corner);
    }
    return triangles;
}

/// Cuts by the surface-area heuristic, as the clustering goes on to do within each part.
std::vector<std::span<Boxed>> cutIntoParts(std::span<Boxed> triangles, size_t mostTriangles, const Progress& progress) {
    if (triangles.size() <= mostTriangles) return {triangles};
    progress.check();
    const size_t middle = applyCut(triangles, findCut(triangles, kCutOverhead));
    std::vector<std::span<Boxed>> parts;
    std::vector<std::span<Boxed>> rest;
    tbb::parallel_invoke([&] { parts = cutIntoParts(triangles.first(middle), mostTriangles, progress); },
                         [&] { rest = cutIntoParts(triangles.subspan(middle), mostTriangles, progress); });
    parts.insert(parts.end(), rest.begin(), rest.end());
    return parts;
}

}  // namespace

std::vector<Chunk> buildChunks(const Soup& soup, const std::vector<Surface>& surfaces, const BuildOptions& options,
                               const Progress& progress) {
    if (soup.triangles.empty()) return {};
    std::vector<Clustering> clusterings;
    {  // The boxes go before the vertices come, which keeps the peak of memory low.
        std::vector<Boxed> triangles = boxedTriangles(soup);
        const std::vector<std::span<Boxed>> parts =
            cutIntoParts(triangles, std::max(options.chunkTriangles, 1U), progress);
        clusterings.resize(parts.size());
        tbb::parallel_for(size_t{0}, parts.size(), [&](size_t i) {
            clusterings[i] = formClusters(soup, parts[i], surfaces, options.clusterCost, progress);
        });
    }
    std::vector<Chunk> chunks(clusterings.size());
    tbb::parallel_for(size_t{0}, chunks.size(), [&](size_t i) {
        chunks[i] = chunkOfClusters(soup, std::exchange(clusterings[i], {}), surfaces);
    });
    return chunks;
}

Chunk buildChunk(const Soup& soup, const std::vector<Surface>& surfaces, float clusterCost, const Progress& progress) {
    return std::move(buildChunks(soup, surfaces, {clusterCost, kNone}, progress).at(0));
}

}  // namespace sightline
