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
std::vector<Shape> shapesOfChunk(const Chunk& chunk) {
    std::vector<Shape> shapes(chunk.nodes.size());
    tbb::parallel_for(0U, static_cast<uint32_t>(shapes.size()), [&](uint32_t index) {
        const Node& node = chunk.nodes[index];
        if (node.triangles > kDirectTriangles) return;
        std::vector<vec3> points;
        forEachCluster(chunk.nodes, index, [&](uint32_t clusterIndex) {
            const Cluster& cluster = chunk.clusters[clusterIndex];
            const vec3* first = &chunk.positions[cluster.firstVertex];
            points.insert(points.end(), first, first + cluster.vertexCount);
        });
        shapes[index] = Shape::around(points, padFor(node.box));
    });
    for (size_t index = shapes.size(); index-- > 0;) {  // Children come after their parent.
        const Node& node = chunk.nodes[index];
        if (node.triangles <= kDirectTriangles) continue;
        shapes[index] = Shape::enclosing({&shapes[node.first], node.childCount}, node.box, padFor(node.box));
    }
    return shapes;
}

template <typename Shape>
Shape shapeOfLeaf(const Hierarchy& hierarchy, const Volumes& volumes, const Node& leaf) {
    // A hull for each instance would take much memory to say what its chunk's hull says one test later.
    if constexpr (std::is_same_v<Shape, Hull>) {
        return {leaf.box};
    } else {
        const Item& item = hierarchy.top.items[leaf.first];
        const Instance& instance = hierarchy.world.instance(item.instance);
        const mat4x3& transform = instance.transform;
        const float stretch = maxComponent(glm::abs(transform[0]) + glm::abs(transform[1]) + glm::abs(transform[2]));
        const Shape& local = std::get<std::vector<Shape>>(volumes.chunks[instance.chunk])[item.chunkNode];
        const Shape whole = local.placed(transform, padFor(leaf.box) + stretch * padFor(hierarchy.nodeOf(item).box));
        // Where the leaf's box is cut to its cell, that may be the tighter of the two.
        return hierarchy.top.duplicates == 0 ? whole : Shape::enclosing({&whole, 1}, leaf.box, padFor(leaf.box));
    }
}

template <typename Shape>
void fitTopNode(const Hierarchy& hierarchy, const Volumes& volumes, uint32_t index, std::vector<Shape>& shapes) {
    const Node& node = hierarchy.top.nodes[index];
    if (node.leaf()) {
        shapes[index] = shapeOfLeaf<Shape>(hierarchy, volumes, node);
        return;
    }
    tbb::parallel_for(node.first, node.first + node.childCount,
                      [&](uint32_t child) { fitTopNode(hierarchy, volumes, child, shapes); });
    shapes[index] = Shape::enclosing({&shapes[node.first], node.childCount}, node.box, padFor(node.box));
}

Volumes::Shapes noShapes(VolumeKind kind) {
    if (kind == VolumeKind::Sphere) return std::vector<Sphere>();
    if (kind == VolumeKind::Obb) return std::vector<OrientedBox>();
    if (kind == VolumeKind::Kdop) return std::vector<Dop>();
    return std::vector<Hull>();
}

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

void Volumes::fitChunks(const Hierarchy& hierarchy) {
    chunks.update(hierarchy, [&](const Chunk& chunk) {
        Shapes shapes = noShapes(hierarchy.top.options.volume);
        std::visit([&]<typename Shape>(std::vector<Shape>& ofKind) { ofKind = shapesOfChunk<Shape>(chunk); }, shapes);
        return shapes;
    });
}

void Volumes::fit(const Hierarchy& hierarchy) {
    fitChunks(hierarchy);
    top = noShapes(hierarchy.top.options.volume);
    std::visit(
        [&](auto& shapes) {
            shapes.resize(hierarchy.top.nodes.size());
            if (!hierarchy.top.items.empty()) fitTopNode(hierarchy, *this, 0, shapes);
        },
        top);
}

size_t Volumes::bytes() const {
    const auto measure = [](const auto& shapes) { return bytesOf(shapes); };
    size_t total = std::visit(measure, top);
    for (const Shapes& shapes : chunks.all()) total += std::visit(measure, shapes);
    return total;
}

}  // namespace sightline
