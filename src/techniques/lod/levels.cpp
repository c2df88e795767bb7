#include "techniques/lod/levels.h"

#include <algorithm>

#include <tbb/parallel_for.h>
#include <atomic>
#include "base/hash.h"
#include "techniques/lod/level_table.h"
#include "techniques/lod/morphs.h"
#include "techniques/shared/bake_cache.h"

namespace sightline {
namespace {

constexpr const char* kLevelsName = "lod";

std::vector<LevelTable> cachedLevels(const Scene& scene, Progress& progress) {
    uint64_t source = scene.contentHash + kLevelsVersion;
    for (const SharedChunk& chunk : scene.chunks)
        source = hashRange(chunk->attributes, hashRange(chunk->nodes, source));
    const BakeEntry entry{bakePath(scene, kLevelsName), source};
    if (std::optional<std::vector<LevelTable>> stored = decodeLevels(entry.read(), scene)) return std::move(*stored);

    std::vector<LevelTable> tables = makeLevels(scene, progress);
    const bool any = std::ranges::any_of(tables, [](const LevelTable& table) { return !table.entries.empty(); });
    if (any) entry.keep(encodeLevels(tables));
    return tables;
}

void addLevels(const Chunk& chunk, LevelTable& table, ChunkLevels& levelled) {
    uint32_t cluster = 0;
    auto entry = table.entries.begin();
    for (uint32_t index = 0; index < levelled.chains.size(); ++index) {
        Chain& chain = levelled.chains[index];
        levelled.chainOfNode[chain.node] = index;
        chain.firstLevel = static_cast<uint32_t>(levelled.levels.size());
        if (chain.descendants == 0)
            levelled.levels.push_back({.node = chain.node, .triangles = chunk.nodes[chain.node].triangles});
        for (; entry != table.entries.end() && entry->chain == index; ++entry) {
            const uint32_t root = table.geometry.addTree(cluster, entry->clusterCount);
            levelled.levels.push_back(
                {.error = entry->error, .node = root, .triangles = table.geometry.nodes[root].triangles});
            cluster += entry->clusterCount;
        }
        chain.levelCount = static_cast<uint32_t>(levelled.levels.size()) - chain.firstLevel;
    }
}

/// Chains come before those below them, so a pass from the end meets the children first.
void numberLevels(ChunkLevels& levelled) {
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

/// Vertices that move need morphs, which the chunk itself has none of. So a part that can move is copied.
uint32_t copyPart(const Chunk& chunk, uint32_t node, Chunk& geometry) {
    const uint32_t first = geometry.clusterCount();
    forEachCluster(chunk.nodes, node,
                   [&](uint32_t cluster) { appendCluster(chunk, chunk.clusters[cluster], geometry); });
    return geometry.addTree(first, geometry.clusterCount() - first);
}

/// Makes the boxes of a tree hold its vertices all the way to their targets, in a new tree whose root it returns.
uint32_t addMovingTree(uint32_t node, Chunk& geometry) {
    std::vector<Boxed> clusters;
    forEachCluster(geometry.nodes, node, [&](uint32_t index) {
        const Cluster& cluster = geometry.clusters[index];
        Aabb box = cluster.box;
        for (const Morph& morph : std::span(geometry.morphs).subspan(cluster.firstVertex, cluster.vertexCount))
            box.add(morph.position);
        clusters.push_back({box, index});
    });
    return geometry.addTree(clusters);
}

void addMotion(const Chunk& chunk, Motion motion, const Progress& progress, ChunkLevels& levelled, Chunk& geometry) {
    std::vector<MorphStep> steps;
    std::vector<Level*> moving;
    for (const Chain& chain : levelled.chains) {
        for (uint32_t i = chain.firstLevel; i + 1 < chain.firstLevel + chain.levelCount; ++i) {
            Level& level = levelled.levels[i];
            const Level& next = levelled.levels[i + 1];
            steps.push_back(
                {level.number == 0 ? copyPart(chunk, level.node, geometry) : level.node, next.node, next.error});
            moving.push_back(&level);
        }
    }
    geometry.morphs = findMorphs(geometry, steps, motion, progress);
    for (size_t i = 0; i < steps.size(); ++i) moving[i]->movingNode = addMovingTree(steps[i].from, geometry);
}

ChunkLevels levelsOfChunk(const Chunk& chunk, LevelTable table, Motion motion, const Progress& progress) {
    ChunkLevels levelled{.chains = listChains(chunk), .chainOfNode = std::vector<uint32_t>(chunk.nodes.size(), kNone)};
    addLevels(chunk, table, levelled);
    numberLevels(levelled);
    if (table.entries.empty()) return levelled;
    if (motion != Motion::None) addMotion(chunk, motion, progress, levelled, table.geometry);
    levelled.geometry = std::make_shared<const Chunk>(std::move(table.geometry));
    return levelled;
}

}  // namespace

Pending<SceneLevels> requestLevels(const Scene& scene, Motion motion, SideTables& tables) {
    const std::string key = kLevelsName + std::to_string(static_cast<int>(motion));
    return tables.request<SceneLevels>(key, "Levels of detail", [&scene, motion](Progress& progress) {
        std::vector<LevelTable> stored = cachedLevels(scene, progress);
        if (motion != Motion::None) progress.begin("Finding the ways between levels");
        SceneLevels levels(stored.size());
        std::atomic<size_t> done = 0;
        tbb::parallel_for(size_t{0}, levels.size(), [&](size_t i) {
            levels[i] = levelsOfChunk(*scene.chunks[i], std::move(stored[i]), motion, progress);
            if (motion != Motion::None)
                progress.advance(static_cast<double>(++done) / static_cast<double>(levels.size()));
        });
        return levels;
    });
}

}  // namespace sightline
