#include "techniques/cells/map/contents.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <tuple>

namespace sightline {
namespace {

/// So many triangles are sorted one by one, the widest instances first. Other instances are known by their boxes.
constexpr uint64_t kMostSortedTriangles = 12'000'000;

std::array<dvec3, 8> cornersOf(const Aabb& box, const Instance& instance) {
    std::array<dvec3, 8> corners{};
    for (int i = 0; i < 8; ++i) corners[i] = glm::dmat4x3(instance.transform) * dvec4(box.corner(i), 1);
    return corners;
}

std::vector<bool> chooseDetailed(const Scene& scene) {
    std::vector<std::tuple<float, uint32_t, uint32_t>> order;
    order.reserve(scene.instances.size());
    scene.forEachPlacement([&](uint32_t mesh, uint32_t instance) {
        const Aabb box = transformed(scene.meshes[mesh].box, scene.instances[instance].transform);
        order.emplace_back(-glm::length(box.size()), instance, mesh);
    });
    std::ranges::sort(order);

    std::vector<bool> detailed(scene.instances.size());
    uint64_t triangles = 0;
    for (const auto& [size, instance, mesh] : order) {
        // The widest may be the whole scene, and must then be sorted whatever it costs.
        const bool widest = triangles == 0;
        triangles += scene.meshes[mesh].triangleCount;
        std::fill_n(detailed.begin() + instance, scene.meshes[mesh].chunkCount,
                    triangles <= kMostSortedTriangles || widest);
    }
    return detailed;
}

/// Sorts the triangles of one cluster into cells.
class ClusterSorter {
public:
    ClusterSorter(const Chunk& chunk, const CellMap& map, const Instance& instance, const Cluster& cluster)
        : chunk_(chunk), map_(map), instance_(instance), cluster_(cluster) {}

    std::vector<ClusterPart> sort() {
        const uint32_t start = firstCut(cornersOf(cluster_.box, instance_), 0);
        const glm::dmat4x3 transform(instance_.transform);
        for (triangle_ = 0; triangle_ < cluster_.triangleCount; ++triangle_) {
            local_ = chunk_.corners(cluster_.firstTriangle + triangle_);
            std::array<dvec3, 3> world{};
            for (int i = 0; i < 3; ++i) world[i] = transform * dvec4(local_[i], 1);
            descend(world, start);
        }
        return std::move(parts_);
    }

private:
    /// The first node at or below a child whose plane the points come near, or else their leaf.
    uint32_t firstCut(PolygonView points, uint32_t child) const {
        while ((child & BspNode::kLeaf) == 0) {
            const BspNode& node = map_.nodes[child];
            const DistanceRange range = distanceRange(points, node.plane);
            if (range.min <= map_.margin && range.max >= -map_.margin) break;
            child = range.min > 0 ? node.front : node.back;
        }
        return child;
    }

    void descend(PolygonView polygon, uint32_t child) {
        child = firstCut(polygon, child);
        if ((child & BspNode::kLeaf) != 0) {
            add(child & ~BspNode::kLeaf);
            return;
        }
        const BspNode& node = map_.nodes[child];
        descendInFront(polygon, node.plane.loosened(map_.margin), node.front);
        descendInFront(polygon, node.plane.flipped().loosened(map_.margin), node.back);
    }

    void descendInFront(PolygonView polygon, const Plane& plane, uint32_t child) {
        if ((child & BspNode::kLeaf) != 0 || distanceRange(polygon, plane).min >= 0) {
            descend(polygon, child);
        } else if (const Polygon part = clipped(polygon, plane); !part.empty()) {
            descend(part, child);
        }
    }

    void add(uint32_t cell) {
        auto part = std::ranges::find(parts_, cell, &ClusterPart::cell);
        if (part == parts_.end()) part = parts_.insert(part, ClusterPart{.cell = cell});
        part->triangles[triangle_ / 64] |= uint64_t{1} << (triangle_ % 64);
        for (const vec3& corner : local_) part->box.add(corner);
    }

    const Chunk& chunk_;
    const CellMap& map_;
    const Instance& instance_;
    const Cluster& cluster_;
    uint32_t triangle_ = 0;
    std::array<vec3, 3> local_{};
    std::vector<ClusterPart> parts_;
};

struct Contents {
    std::vector<uint32_t> cells;
    std::vector<std::vector<ClusterPart>> clusters;
};

void removeRepeats(std::vector<uint32_t>& cells) {
    std::ranges::sort(cells);
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
}

Contents contentsOf(const Scene& scene, const CellMap& map, const Instance& instance, bool detailed,
                    const Progress& progress) {
    const Chunk& chunk = scene.chunkOf(instance);
    Contents contents;
    map.forEachCellNear(cornersOf(chunk.box(), instance), map.margin, [&](uint32_t c) { contents.cells.push_back(c); });
    removeRepeats(contents.cells);
    if (contents.cells.size() == 1 || !detailed) return contents;

    contents.clusters.resize(chunk.clusterCount());
    tbb::parallel_for(0U, chunk.clusterCount(), [&](uint32_t i) {
        progress.check();
        contents.clusters[i] = ClusterSorter(chunk, map, instance, chunk.clusters[i]).sort();
    });
    contents.cells.clear();
    for (const std::vector<ClusterPart>& parts : contents.clusters) {
        for (const ClusterPart& part : parts) contents.cells.push_back(part.cell);
    }
    removeRepeats(contents.cells);
    if (contents.cells.size() == 1) contents.clusters = {};
    return contents;
}

}  // namespace

void addContents(const Scene& scene, CellMap& map, Progress& progress) {
    progress.begin("Filling cells");
    const std::vector<bool> detailed = chooseDetailed(scene);
    std::vector<Contents> contents(scene.instances.size());
    std::atomic<size_t> done = 0;
    tbb::parallel_for(size_t{0}, contents.size(), [&](size_t i) {
        contents[i] = contentsOf(scene, map, scene.instances[i], detailed[i], progress);
        progress.advance(static_cast<double>(++done) / static_cast<double>(contents.size()));
    });

    for (const Contents& one : contents) {
        const uint32_t firstCluster = one.clusters.empty() ? kNone : static_cast<uint32_t>(map.clusterParts.size());
        map.instances.push_back({append(map.cellLists, one.cells), firstCluster});
        for (const std::vector<ClusterPart>& parts : one.clusters) map.clusterParts.push_back(append(map.parts, parts));
    }
}

}  // namespace sightline
