// Hierarchical levels of detail (Erikson, Manocha and Baxter 2001): the parts of a mesh are simplified first, and each
// node above them then goes on from what its children have left, with the borders between them set free.
#include "prepare/lod/level_table.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "prepare/lod/simplify.h"
#include "scene/packing.h"

namespace sightline {
namespace {

/// As shares of a node's size: the error at which it leaves the rest to its parent, and at which a whole mesh stops.
constexpr float kLastPartError = 1.0f / 64;
constexpr float kLastMeshError = 1.0f / 4;

/// A level is small on the screen, where one more cluster costs more than its back faces would.
constexpr float kLevelClusterCost = 64;

void addChains(const MeshTrees& trees, uint32_t index, std::vector<Chain>& chains) {
    const size_t own = chains.size();
    chains.push_back({index});
    const Node& node = trees.nodes[index];
    if (node.triangles <= kPartTriangles) return;
    for (uint32_t child = 0; child < node.childCount; ++child) addChains(trees, node.first + child, chains);
    chains[own].descendants = static_cast<uint32_t>(chains.size() - own - 1);
}

Soup soupOfFacets(std::span<const MeshFacet> facets) {
    Soup soup;
    for (const MeshFacet& facet : facets) {
        const auto first = static_cast<uint32_t>(soup.positions.size());
        soup.positions.insert(soup.positions.end(), facet.points.begin(), facet.points.end());
        soup.looks.insert(soup.looks.end(), facet.looks.begin(), facet.looks.end());
        soup.triangles.push_back({{first, first + 1, first + 2}, facet.surface});
    }
    return soup;
}

/// Makes the levels of every chain of one mesh.
class MeshLeveller {
public:
    MeshLeveller(const Scene& scene, const MeshTrees& trees, std::span<const Chain> chains, uint32_t root,
                 std::span<LevelTable> results, std::function<void()> onChain, const Progress& progress)
        : scene_(scene),
          trees_(trees),
          chains_(chains),
          root_(root),
          results_(results),
          onChain_(std::move(onChain)),
          progress_(progress) {}

    void run(const Mesh& mesh) {
        if (chains_[root_].descendants > 0) findUsers(mesh);
        level(root_);
    }

private:
    /// The first and the last part that have a vertex at some point.
    struct Users {
        uint32_t first = kNone;
        uint32_t last = 0;
    };

    void findUsers(const Mesh& mesh) {
        const std::span<const Cluster> clusters = scene_.clustersOf(mesh);
        firstVertex_ = clusters.front().firstVertex;
        const uint32_t endVertex = clusters.back().firstVertex + clusters.back().vertexCount;
        places_ = numberPoints({scene_.positions.begin() + firstVertex_, scene_.positions.begin() + endVertex});
        users_.resize(std::ranges::max(places_) + 1);
        for (uint32_t chain = root_; chain <= root_ + chains_[root_].descendants; ++chain) {
            if (chains_[chain].descendants > 0) continue;
            forEachCluster(trees_, chains_[chain].node, [&](uint32_t index) {
                const Cluster& cluster = scene_.clusters[index];
                for (const uint32_t place :
                     std::span(places_).subspan(cluster.firstVertex - firstVertex_, cluster.vertexCount)) {
                    users_[place] = {std::min(users_[place].first, chain), chain};
                }
            });
        }
    }

    /// Returns the simplest form of the chain's node.
    Simplified level(uint32_t index) {
        const Chain& chain = chains_[index];
        const bool part = chain.descendants == 0;
        Simplified source = part ? Simplified{facetsBelow(scene_, trees_, chain.node)} : levelChildren(index);

        const float size = glm::length(trees_.nodes[chain.node].box.size());
        const float handOver = part ? 0 : kHandOver * std::max(source.error, size * 0x1p-16f);
        const auto pinned = [&](uint32_t vertex) {
            if (index == root_) return false;
            const Users& users = users_[places_[vertex - firstVertex_]];
            return users.first < index || users.last > index + chain.descendants;
        };
        std::vector<Simplified> levels = simplify(
            source.facets, {handOver, size * (index == root_ ? kLastMeshError : kLastPartError), pinned}, progress_);
        onChain_();
        if (levels.empty()) return source;
        if (!part) levels.insert(levels.begin(), {std::move(source.facets), handOver});
        pack(index, levels);
        return std::move(levels.back());
    }

    Simplified levelChildren(uint32_t index) {
        std::vector<uint32_t> children;
        for (uint32_t child = index + 1; child <= index + chains_[index].descendants;
             child += chains_[child].descendants + 1) {
            children.push_back(child);
        }
        std::vector<Simplified> parts(children.size());
        tbb::parallel_for(size_t{0}, parts.size(), [&](size_t i) { parts[i] = level(children[i]); });
        Simplified whole;
        for (const Simplified& part : parts) {
            whole.facets.insert(whole.facets.end(), part.facets.begin(), part.facets.end());
            whole.error = std::max(whole.error, part.error);
        }
        return whole;
    }

    void pack(uint32_t chain, std::span<const Simplified> levels) {
        std::vector<Soup> soups;
        for (const Simplified& one : levels) soups.push_back(soupOfFacets(one.facets));
        Scene packed{.name = scene_.name, .surfaces = scene_.surfaces};
        Progress unseen;
        packMeshes(std::move(soups), kLevelClusterCost, unseen, packed);
        for (size_t i = 0; i < levels.size(); ++i) {
            results_[chain].entries.push_back({chain, levels[i].error, packed.meshes[i].clusterCount});
        }
        appendClusters(packed, results_[chain]);
    }

    const Scene& scene_;
    const MeshTrees& trees_;
    std::span<const Chain> chains_;
    uint32_t root_;
    std::span<LevelTable> results_;
    std::function<void()> onChain_;
    const Progress& progress_;

    uint32_t firstVertex_ = 0;
    std::vector<uint32_t> places_;  ///< For each of the mesh's vertices.
    std::vector<Users> users_;      ///< For each place.
};

}  // namespace

std::vector<Chain> listChains(const MeshTrees& trees) {
    std::vector<Chain> chains;
    for (const uint32_t root : trees.roots) addChains(trees, root, chains);
    return chains;
}

LevelTable makeLevels(const Scene& scene, const MeshTrees& trees, Progress& progress) {
    progress.begin("Simplifying meshes");
    const std::vector<Chain> chains = listChains(trees);
    std::vector<uint32_t> roots;
    for (uint32_t root = 0; root < chains.size(); root += chains[root].descendants + 1) roots.push_back(root);

    std::vector<LevelTable> results(chains.size());
    std::atomic<size_t> done = 0;
    const auto onChain = [&] { progress.advance(static_cast<double>(++done) / static_cast<double>(chains.size())); };
    tbb::parallel_for(size_t{0}, roots.size(), [&](size_t mesh) {
        MeshLeveller(scene, trees, chains, roots[mesh], results, onChain, progress).run(scene.meshes[mesh]);
    });

    LevelTable table;
    for (LevelTable& result : results) {
        table.entries.insert(table.entries.end(), result.entries.begin(), result.entries.end());
        appendClusters(result, table);
        result = {};
    }
    return table;
}

}  // namespace sightline
