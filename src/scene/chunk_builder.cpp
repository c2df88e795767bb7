#include "scene/chunk_builder.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

#include "base/first_error.h"
#include "base/large_arrays.h"
#include "base/prefetch.h"
#include "geometry/facing.h"
#include "scene/clustering.h"

namespace sightline {
namespace {

/// Adds the vertices of one cluster to a chunk, each distinct one once.
class Welder {
public:
    Welder(const Soup& soup, bool textured, Chunk& chunk)
        : soup_(soup), textured_(textured), chunk_(chunk), first_(static_cast<uint32_t>(chunk.positions.size())) {
        slots_.fill(-1);
        recent_.fill({kNone});
    }

    /// Returns the index in the chunk of a vertex of the soup, with this normal.
    uint32_t add(uint32_t source, const glm::i8vec4& normal) {
        // Most corners repeat a vertex of the soup that has just been met.
        Recent& recent = recent_[source % recent_.size()];
        const auto bits = std::bit_cast<uint32_t>(normal);
        if (recent.source != source || recent.normal != bits) recent = {source, bits, search(source, normal)};
        return recent.index;
    }

private:
    struct Recent {
        uint32_t source = 0;
        uint32_t normal = 0;
        uint32_t index = 0;
    };

    uint32_t search(uint32_t source, const glm::i8vec4& normal) {
        const vec3& position = soup_.positions[source];
        const VertexAttributes attributes{normal, soup_.attributes[source].colour,
                                          textured_ ? soup_.attributes[source].uv : vec2(0)};
        const glm::uvec3 bits = glm::floatBitsToUint(position);
        const uint32_t hash =
            bits.x * 0x85ebca6bU + bits.y * 0xc2b2ae35U + bits.z * 0x27d4eb2fU + std::bit_cast<uint32_t>(normal);
        size_t slot = (hash ^ hash >> 15) * 0x9e3779b1U >> 22;
        for (; slots_[slot] >= 0; slot = (slot + 1) % slots_.size()) {
            const uint32_t index = first_ + slots_[slot];
            const VertexAttributes& known = chunk_.attributes[index];
            if (chunk_.positions[index] == position && known.normal == normal && known.colour == attributes.colour &&
                known.uv == attributes.uv)
                return index;
        }
        slots_[slot] = static_cast<int16_t>(chunk_.positions.size() - first_);
        chunk_.positions.push_back(position);
        chunk_.attributes.push_back(attributes);
        return first_ + slots_[slot];
    }

    const Soup& soup_;
    bool textured_;
    Chunk& chunk_;
    uint32_t first_;
    std::array<int16_t, 1024> slots_;
    std::array<Recent, 127> recent_;  ///< A prime, so that the rows of a grid seldom fall on each other.
};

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

void addVertices(const Soup& soup, std::span<const uint32_t> order, const std::vector<Surface>& surfaces,
                 Chunk& chunk) {
    // There is room for the case that no vertex is shared. What is not written takes no memory.
    Chunk welded;
    makeRoom(welded.positions, order.size() * 3);
    makeRoom(welded.attributes, order.size() * 3);
    makeRoom(chunk.indices, order.size() * 3);
    for (Cluster& cluster : chunk.clusters) {
        cluster.firstVertex = static_cast<uint32_t>(welded.positions.size());
        Welder welder(soup, surfaces[cluster.surface].textured(), welded);
        const std::span<const uint32_t> triangles = order.subspan(cluster.firstTriangle, cluster.triangleCount);
        for (const uint32_t triangle : triangles) {
            soup.prefetch(triangle);
            prefetch(&soup.attributes[soup.triangles[triangle].vertices[0]]);
        }
        for (const uint32_t triangle : triangles) {
            std::optional<glm::i8vec3> ofFace;
            for (const uint32_t index : soup.triangles[triangle].vertices) {
                glm::i8vec4 normal = soup.attributes[index].normal;
                if (glm::i8vec3(normal) == glm::i8vec3(0)) {
                    if (!ofFace) ofFace = packNormal(faceNormalOf(soup.corners(triangle)));
                    normal = {*ofFace, normal.w};
                }
                chunk.indices.push_back(welder.add(index, normal));
            }
        }
        cluster.vertexCount = static_cast<uint32_t>(welded.positions.size()) - cluster.firstVertex;
        for (const vec3& position : std::span(welded.positions).subspan(cluster.firstVertex)) cluster.box.add(position);
    }
    const auto take = [](auto& to, const auto& from) {
        makeRoom(to, from.size());
        to.assign(from.begin(), from.end());
    };
    take(chunk.positions, welded.positions);
    take(chunk.attributes, welded.attributes);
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
        FirstError error;
        tbb::parallel_for(size_t{0}, parts.size(), [&](size_t i) {
            error.run([&] { clusterings[i] = formClusters(soup, parts[i], surfaces, options.clusterCost, progress); });
        });
        error.rethrow();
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
