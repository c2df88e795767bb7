// Volumes are fitted bottom up: to the vertices where those are few, and above that to the children's volumes.
#include "spatial/volumes.h"

#include <tbb/parallel_for.h>

#include <type_traits>

namespace sightline {
namespace {

/// Up to here a node is fitted to its vertices, which is tighter than fitting it to its children.
constexpr uint32_t kDirectTriangles = 2048;

/// Covers the rounding of a fit, whose sums mix all three coordinates.
float padFor(const Aabb& box) {
    return maxComponent(box.magnitude()) * 0x1p-19f;
}

template <typename Shape>
class Fitter {
public:
    explicit Fitter(const Hierarchy& hierarchy)
        : hierarchy_(hierarchy), top_(hierarchy.top.nodes.size()), meshes_(hierarchy.meshes.nodes.size()) {}

    Volumes fit() && {
        const std::vector<uint32_t>& roots = hierarchy_.meshes.roots;
        tbb::parallel_for(size_t{0}, roots.size(), [&](size_t i) { fitMeshNode(roots[i]); });
        if (!hierarchy_.top.items.empty()) fitTopNode(0);
        return {std::move(top_), std::move(meshes_)};
    }

private:
    static constexpr bool kIsHull = std::is_same_v<Shape, Hull>;

    void fitMeshNode(uint32_t index) {
        const Node& node = hierarchy_.meshes.nodes[index];
        if (!node.leaf())
            tbb::parallel_for(node.first, node.first + node.childCount, [&](uint32_t child) { fitMeshNode(child); });
        if (node.triangles > kDirectTriangles) {
            meshes_[index] = Shape::enclosing({&meshes_[node.first], node.childCount}, node.box, padFor(node.box));
            return;
        }
        std::vector<vec3> points;
        forEachCluster(hierarchy_.meshes, index, [&](uint32_t clusterIndex) {
            const Cluster& cluster = hierarchy_.scene.clusters[clusterIndex];
            const vec3* first = &hierarchy_.scene.positions[cluster.firstVertex];
            points.insert(points.end(), first, first + cluster.vertexCount);
        });
        meshes_[index] = Shape::around(points, padFor(node.box));
    }

    void fitTopNode(uint32_t index) {
        const Node& node = hierarchy_.top.nodes[index];
        if (node.leaf()) {
            top_[index] = shapeOfLeaf(node);
            return;
        }
        tbb::parallel_for(node.first, node.first + node.childCount, [&](uint32_t child) { fitTopNode(child); });
        top_[index] = Shape::enclosing({&top_[node.first], node.childCount}, node.box, padFor(node.box));
    }

    Shape shapeOfLeaf(const Node& leaf) const {
        // A hull for each instance would take much memory to say what its mesh's hull says one test later.
        if constexpr (kIsHull) {
            return {leaf.box};
        } else {
            const Item& item = hierarchy_.top.items[leaf.first];
            const mat4x3& transform = hierarchy_.scene.instances[item.instance].transform;
            const Aabb& local = hierarchy_.meshes.nodes[item.meshNode].box;
            const float stretch =
                maxComponent(glm::abs(transform[0]) + glm::abs(transform[1]) + glm::abs(transform[2]));
            const Shape whole = meshes_[item.meshNode].placed(transform, padFor(leaf.box) + stretch * padFor(local));
            // Where the leaf's box is cut to its cell, that may be the tighter of the two.
            return hierarchy_.top.duplicates == 0 ? whole : Shape::enclosing({&whole, 1}, leaf.box, padFor(leaf.box));
        }
    }

    const Hierarchy& hierarchy_;
    std::vector<Shape> top_;
    std::vector<Shape> meshes_;
};

template <typename Shape>
size_t bytesOf(const std::vector<Shape>& shapes) {
    size_t bytes = shapes.size() * sizeof(Shape);
    if constexpr (std::is_same_v<Shape, Hull>) {
        for (const Hull& hull : shapes)
            bytes += std::span(hull.vertices).size_bytes() + std::span(hull.triangles).size_bytes();
    }
    return bytes;
}

}  // namespace

size_t Volumes::bytes() const {
    const auto measure = [](const auto& shapes) { return bytesOf(shapes); };
    return withLevel(true, measure) + withLevel(false, measure);
}

Volumes fitVolumes(const Hierarchy& hierarchy, VolumeKind kind) {
    if (kind == VolumeKind::Sphere) return Fitter<Sphere>(hierarchy).fit();
    if (kind == VolumeKind::Obb) return Fitter<OrientedBox>(hierarchy).fit();
    if (kind == VolumeKind::Kdop) return Fitter<Dop>(hierarchy).fit();
    return Fitter<Hull>(hierarchy).fit();
}

}  // namespace sightline
