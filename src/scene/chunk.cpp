#include "scene/chunk.h"

#include <algorithm>

#include "base/hash.h"
#include "geometry/build_node.h"

namespace sightline {

std::array<vec3, 3> Chunk::worldCorners(const Instance& instance, uint32_t triangle) const {
    std::array<vec3, 3> result = corners(triangle);
    for (vec3& corner : result) corner = instance.transform * vec4(corner, 1);
    if (instance.mirrored != 0) std::swap(result[1], result[2]);
    return result;
}

uint32_t Chunk::clusterOf(uint32_t triangle) const {
    const auto after = std::ranges::upper_bound(clusters, triangle, {}, &Cluster::firstTriangle);
    return static_cast<uint32_t>(after - clusters.begin()) - 1;
}

uint32_t Chunk::addTree(std::span<Boxed> someClusters) {
    const LeafMaker makeLeaf = [&](const Boxed& cluster) {
        return Node{cluster.box, cluster.id, 0, clusters[cluster.id].triangleCount, 1};
    };
    return flatten(buildBvh(someClusters, [](std::span<const Boxed>, int) { return false; }), makeLeaf, nodes);
}

uint32_t Chunk::addTree(uint32_t firstCluster, uint32_t count) {
    std::vector<Boxed> boxes(count);
    for (uint32_t i = 0; i < count; ++i) boxes[i] = {clusters[firstCluster + i].box, firstCluster + i};
    return addTree(boxes);
}

uint64_t Chunk::contentHash() const {
    return hashRange(positions, hashRange(indices, hashRange(clusters, hashRange(owners))));
}

}  // namespace sightline
