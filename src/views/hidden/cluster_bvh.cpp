#include "views/hidden/cluster_bvh.h"

#include <algorithm>

namespace sightline {

ClusterBvh::ClusterBvh(const World& world) : world_(world) {
    for (uint32_t chunk = 0; chunk < world.chunkSlots(); ++chunk)
        trees_.emplace_back(world.usesOf(chunk) > 0 ? world.chunk(chunk).clusterCount() : 0);
}

std::span<const uint8_t> ClusterBvh::candidates(const ClusterVisit& visit, const TriangleMask& wanted, Places& places,
                                                RayCounts& counts) const {
    if (!wanted.any()) return {};
    Tree& tree = trees_[visit.chunk][visit.cluster];
    std::call_once(tree.made, [&] { tree.nodes = build(world_.chunk(visit.chunk), world_.clusterOf(visit)); });

    size_t count = 0;
    for (size_t i = 0; i < tree.nodes.size();) {
        const Branch& node = tree.nodes[i];
        // The root's box is the cluster's, which the ray is known to enter.
        const bool entered = i == 0 || intersect(visit.ray, visit.inverseDirection, node.box, visit.limit).has_value();
        counts.boxTests += i == 0 ? 0 : 1;
        for (size_t k = 0; entered && k < node.count; ++k) {
            if (wanted.has(node.places[k])) places[count++] = node.places[k];
        }
        i = entered ? i + 1 : node.after;
    }
    return {places.data(), count};
}

std::vector<ClusterBvh::Branch> ClusterBvh::build(const Chunk& chunk, const Cluster& cluster) {
    std::array<Aabb, kMaxClusterTriangles> boxes;
    Places places{};
    for (uint32_t i = 0; i < cluster.triangleCount; ++i) {
        for (const vec3& corner : chunk.corners(cluster.firstTriangle + i)) boxes[i].add(corner);
        places[i] = static_cast<uint8_t>(i);
    }
    std::vector<Branch> nodes;
    addBranch(std::span(places).first(cluster.triangleCount), boxes, nodes);
    return nodes;
}

/// Halves the triangles at the median of their longest spread.
void ClusterBvh::addBranch(std::span<uint8_t> places, std::span<const Aabb> boxes, std::vector<Branch>& nodes) {
    const size_t index = nodes.size();
    Branch& node = nodes.emplace_back();
    Aabb centres;
    for (const uint8_t place : places) {
        node.box.add(boxes[place]);
        centres.add(boxes[place].centre());
    }
    if (places.size() <= node.places.size()) {
        node.count = static_cast<uint8_t>(places.size());
        for (size_t i = 0; i < places.size(); ++i) node.places[i] = places[i];
    } else {
        const int axis = largestAxis(centres.size());
        const size_t half = places.size() / 2;
        std::ranges::nth_element(places, places.begin() + static_cast<ptrdiff_t>(half), {},
                                 [&](uint8_t place) { return boxes[place].min[axis] + boxes[place].max[axis]; });
        addBranch(places.first(half), boxes, nodes);
        addBranch(places.subspan(half), boxes, nodes);
    }
    nodes[index].after = static_cast<uint8_t>(nodes.size());
}

}  // namespace sightline
