#include "prepare/lod/levels.h"

#include <algorithm>

#include "base/hash.h"
#include "prepare/bake.h"
#include "prepare/lod/level_table.h"
#include "prepare/lod/morphs.h"
#include "spatial/outline.h"

namespace sightline {
namespace {

constexpr const char* kLevelsName = "lod";

LevelTable cachedLevels(const Scene& scene, const MeshTrees& trees, Progress& progress) {
    const std::string path = bakePath(scene, kLevelsName);
    const uint64_t source = hashRange(scene.looks, hashRange(trees.nodes, scene.contentHash + kLevelsVersion));
    if (std::optional<LevelTable> stored = decodeLevels(readBaked(path, source), scene, trees))
        return std::move(*stored);
    LevelTable table = makeLevels(scene, trees, progress);
    if (!table.entries.empty()) keepBaked(path, source, encodeLevels(table));
    return table;
}

/// Adds a tree over some clusters, and returns its root.
uint32_t addLevelTree(std::span<Boxed> clusters, LevelledScene& levelled) {
    const LeafMaker makeLeaf = [&](const Boxed& cluster) {
        return Node{cluster.box, cluster.id, 0, levelled.scene.clusters[cluster.id].triangleCount, 1};
    };
    return flatten(outlineBvh(clusters, [](std::span<const Boxed>, int) { return false; }), makeLeaf,
                   levelled.trees.nodes);
}

void addLevels(const LevelTable& table, LevelledScene& levelled) {
    auto cluster = static_cast<uint32_t>(levelled.scene.clusters.size());
    if (levelled.scene.indices.size() + table.indices.size() >= kNone) {
        throw FileError(levelled.scene.name, "has too many triangles for levels of detail");
    }
    appendClusters(table, levelled.scene);

    auto entry = table.entries.begin();
    for (uint32_t index = 0; index < levelled.chains.size(); ++index) {
        Chain& chain = levelled.chains[index];
        levelled.chainOfNode[chain.node] = index;
        chain.firstLevel = static_cast<uint32_t>(levelled.levels.size());
        if (chain.descendants == 0) levelled.levels.push_back({.node = chain.node});
        for (; entry != table.entries.end() && entry->chain == index; ++entry) {
            std::vector<Boxed> clusters;
            for (; clusters.size() < entry->clusterCount; ++cluster)
                clusters.push_back({levelled.scene.clusters[cluster].box, cluster});
            levelled.levels.push_back({entry->error, addLevelTree(clusters, levelled)});
        }
        chain.levelCount = static_cast<uint32_t>(levelled.levels.size()) - chain.firstLevel;
    }
    for (Level& level : levelled.levels) level.triangles = levelled.trees.nodes[level.node].triangles;
}

/// Chains come before those below them, so a pass from the end meets the children first.
void numberLevels(LevelledScene& levelled) {
    constexpr uint32_t kLastNumber = 255;
    std::vector<uint32_t> lastNumbers(levelled.chains.size());
    for (size_t index = levelled.chains.size(); index-- > 0;) {
        const Chain& chain = levelled.chains[index];
        uint32_t& number = lastNumbers[index];
        for (size_t child = index + 1; child <= index + chain.descendants;
             child += levelled.chains[child].descendants + 1) {
            number = std::max({number, lastNumbers[child], 1U});
        }
        for (uint32_t i = 0; i < chain.levelCount; ++i) {
            if (i > 0) number = std::min(number + 1, kLastNumber);
            levelled.levels[chain.firstLevel + i].number = static_cast<uint8_t>(number);
        }
    }
}

void addMovingTrees(LevelledScene& levelled) {
    for (const Chain& chain : levelled.chains) {
        for (uint32_t i = 0; i + 1 < chain.levelCount; ++i) {
            Level& level = levelled.levels[chain.firstLevel + i];
            std::vector<Boxed> clusters;
            forEachCluster(levelled.trees, level.node, [&](uint32_t index) {
                const Cluster& cluster = levelled.scene.clusters[index];
                Aabb box = cluster.box;
                for (const Morph& morph :
                     std::span(levelled.morphs).subspan(cluster.firstVertex, cluster.vertexCount)) {
                    box.add(morph.position);
                }
                clusters.push_back({box, index});
            });
            level.movingNode = addLevelTree(clusters, levelled);
        }
    }
}

}  // namespace

Pending<LevelledScene> requestLevels(const Scene& scene, const MeshTrees& trees, Motion motion, SideTables& tables) {
    const std::string key = kLevelsName + std::to_string(static_cast<int>(motion));
    return tables.request<LevelledScene>(key, "Levels of detail", [&scene, &trees, motion](Progress& progress) {
        const LevelTable table = cachedLevels(scene, trees, progress);
        LevelledScene levelled{.scene = scene, .trees = trees, .chains = listChains(trees)};
        levelled.chainOfNode.assign(trees.nodes.size(), kNone);
        addLevels(table, levelled);
        numberLevels(levelled);
        if (motion == Motion::None) return levelled;
        levelled.morphs = findMorphs(levelled, motion, progress);
        addMovingTrees(levelled);
        return levelled;
    });
}

}  // namespace sightline
