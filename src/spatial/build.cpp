#include "spatial/build.h"

#include <tbb/parallel_for.h>

#include "spatial/outline.h"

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

std::vector<Item> itemsOf(const Scene& scene, const MeshTrees& meshes) {
    std::vector<Item> items;
    for (uint32_t instance = 0; instance < scene.instances.size(); ++instance) {
        const uint32_t mesh = scene.instances[instance].mesh;
        if (scene.meshes[mesh].instanceCount == 1) {
            addItems(meshes, {instance, meshes.roots[mesh]}, items);
        } else {
            items.push_back({instance, meshes.roots[mesh]});
        }
    }
    return items;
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
    TopTree tree{.items = itemsOf(scene, meshes)};
    const auto nodeOf = [&](uint32_t item) -> const Node& { return meshes.nodes[tree.items[item].meshNode]; };
    std::vector<Boxed> members(tree.items.size());
    for (uint32_t i = 0; i < members.size(); ++i) {
        members[i] = {transformed(nodeOf(i).box, scene.instances[tree.items[i].instance].transform), i};
    }

    const StopRule isSmall = [&](std::span<const Boxed> cell, int depth) {
        uint64_t triangles = 0;
        for (size_t i = 0; i < cell.size() && triangles <= options.leafTriangles; ++i)
            triangles += nodeOf(cell[i].id).triangles;
        return triangles <= options.leafTriangles || depth >= options.maxDepth ||
               (options.minCell > 0 && maxComponent(boundsOf(cell).size()) < options.minCell);
    };
    Outline outline{members};
    if (options.kind == TreeKind::Octree) outline = outlineOctree(members, isSmall);
    if (options.kind == TreeKind::Bvh) outline = outlineBvh(members, isSmall);

    const LeafMaker makeLeaf = [&](const Boxed& item) {
        return Node{item.box, item.id, 0, nodeOf(item.id).triangles, nodeOf(item.id).clusters};
    };
    flatten(outline, makeLeaf, tree.nodes);
    if (tree.items.size() == 1) {  // The root is never a leaf.
        tree.nodes.push_back(tree.nodes[0]);
        tree.nodes[0].first = 1;
        tree.nodes[0].childCount = 1;
    }
    return tree;
}

}  // namespace sightline
