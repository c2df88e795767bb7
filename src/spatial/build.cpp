#include "spatial/build.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "base/stopwatch.h"
#include "spatial/subdivision.h"
#include "spatial/volumes.h"

namespace sightline {
namespace {

/// A mesh that is used once enters the top tree in parts of at most this many triangles.
constexpr uint32_t kItemTriangles = 1024;

void addItems(const MeshTrees& meshes, const Item& item, std::vector<Item>& items) {
    const Node& node = meshes.nodes[item.meshNode];
    if (node.triangles <= kItemTriangles) return items.push_back(item);
    for (uint32_t child = 0; child < node.childCount; ++child)
        addItems(meshes, {item.instance, node.first + child}, items);
}

std::vector<Item> itemsOf(const Scene& scene, const MeshTrees& meshes, bool wholeMeshes) {
    std::vector<Item> items;
    for (uint32_t instance = 0; instance < scene.instances.size(); ++instance) {
        const uint32_t mesh = scene.instances[instance].mesh;
        if (scene.meshes[mesh].instanceCount == 1 && !wholeMeshes) {
            addItems(meshes, {instance, meshes.roots[mesh]}, items);
        } else {
            items.push_back({instance, meshes.roots[mesh]});
        }
    }
    return items;
}

Outline outlineTop(Subdivider& subdivider, std::vector<Boxed> members) {
    const StopRule isSmall = [&](std::span<const Boxed> cell, int depth) { return subdivider.isSmall(cell, depth); };
    switch (subdivider.options().kind) {
        case TreeKind::Octree:
            return outlineOctree(subdivider, std::move(members));
        case TreeKind::Quadtree:
            return outlineQuadtree(subdivider, std::move(members));
        case TreeKind::Kd:
            return outlineKdTree(subdivider, std::move(members));
        case TreeKind::Bsp:
            return outlineBsp(subdivider, std::move(members));
        case TreeKind::Grid:
            return outlineGrid(subdivider, std::move(members));
        case TreeKind::Bvh:
            return outlineBvh(members, isSmall);
        case TreeKind::Flat:
            break;
    }
    return {std::move(members)};
}

/// Items are numbered as their leaves are met, so the result does not depend on how the threads ran.
TopTree flattenTop(const Outline& outline, const Subdivider& subdivider) {
    TopTree tree;
    std::vector<uint32_t> numbers(subdivider.itemCount(), kNone);
    tree.items.reserve(numbers.size());
    tree.nodes.reserve(numbers.size() * 3 / 2);
    const LeafMaker makeLeaf = [&](const Boxed& member) {
        if (numbers[member.id] == kNone) {
            numbers[member.id] = static_cast<uint32_t>(tree.items.size());
            tree.items.push_back(subdivider.itemOf(member));
        } else {
            ++tree.duplicates;
        }
        const Node& node = subdivider.nodeOf(member);
        return Node{member.box, numbers[member.id], 0, node.triangles, node.clusters};
    };
    flatten(outline, makeLeaf, tree.nodes);
    if (tree.nodes[0].leaf() && !tree.items.empty()) {  // The root is never a leaf.
        tree.nodes.push_back(tree.nodes[0]);
        tree.nodes[0].first = 1;
        tree.nodes[0].childCount = 1;
    }
    return tree;
}

int depthBelow(const TopTree& tree, uint32_t index) {
    const Node& node = tree.nodes[index];
    int depth = 0;
    for (uint32_t child = 0; child < node.childCount; ++child)
        depth = std::max(depth, 1 + depthBelow(tree, node.first + child));
    return depth;
}

TreeStatistics statisticsOf(const TopTree& tree, double buildMs) {
    return {.nodes = tree.nodes.size(),
            .leaves = tree.items.size() + tree.duplicates,
            .depth = depthBelow(tree, 0),
            .duplicates = tree.duplicates,
            .bytes = tree.nodes.size() * sizeof(Node) + tree.items.size() * sizeof(Item) +
                     (tree.volumes ? tree.volumes->bytes() : 0),
            .buildMs = buildMs};
}

}  // namespace

MeshTrees buildMeshTrees(const Scene& scene) {
    std::vector<Boxed> clusters(scene.clusters.size());
    for (uint32_t i = 0; i < clusters.size(); ++i) clusters[i] = {scene.clusters[i].box, i};

    std::vector<Outline> outlines(scene.meshes.size());
    const StopRule never = [](std::span<const Boxed>, int) { return false; };
    tbb::parallel_for(size_t{0}, outlines.size(), [&](size_t i) {
        outlines[i] = outlineBvh({&clusters[scene.meshes[i].firstCluster], scene.meshes[i].clusterCount}, never);
    });

    MeshTrees trees;
    const LeafMaker makeLeaf = [&](const Boxed& cluster) {
        return Node{cluster.box, cluster.id, 0, scene.clusters[cluster.id].triangleCount, 1};
    };
    for (const Outline& outline : outlines) trees.roots.push_back(flatten(outline, makeLeaf, trees.nodes));
    return trees;
}

TopTree buildTopTree(const Scene& scene, const MeshTrees& meshes, const TreeOptions& options) {
    const Stopwatch watch;
    Subdivider subdivider(scene, meshes, options);
    const std::vector<Item> items = itemsOf(scene, meshes, options.wholeMeshes);
    std::vector<Boxed> members;
    members.reserve(items.size());
    for (const Item& item : items) members.push_back(subdivider.enrol(item));

    TopTree tree = flattenTop(outlineTop(subdivider, std::move(members)), subdivider);
    if (options.volume != VolumeKind::Aabb) {
        tree.volumes = std::make_shared<Volumes>(fitVolumes({scene, meshes, tree}, options.volume));
    }
    tree.statistics = statisticsOf(tree, watch.milliseconds());
    return tree;
}

}  // namespace sightline
