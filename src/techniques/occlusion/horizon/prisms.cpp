#include "techniques/occlusion/horizon/prisms.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "geometry/partition.h"
#include "techniques/occlusion/horizon/shell_probe.h"

namespace sightline {
namespace {

/// What is smaller than this, in metres, hides too little to be worth a place in the sweep.
constexpr double kLeastBuilding = 2;

/// A frame may have to go through all of a shell's triangles, to see whether the eye is in it.
constexpr size_t kMostShellTriangles = 50000;

Building fitBuilding(Shell shell, int up, const SceneScale& scale) {
    const double rounding = maxComponent(shell.box.magnitude()) * 0x1p-21;
    const double inset = std::max({2 * scale.tolerance, 2 * rounding, 0.001 * scale.metre});
    size_t triangles = 0;
    for (const PlacedPiece& placed : shell.pieces) triangles += placed.piece->corners.size() / 3;
    if (triangles > kMostShellTriangles) return {};
    std::vector<Prism> prisms = fitPrisms(shell, up, inset, kLeastBuilding * scale.metre);
    return {std::move(shell), std::move(prisms), inset};
}

/// Halves the buildings along the longest side of their box, again and again.
void buildTree(std::vector<Node>& nodes, size_t node, std::span<Boxed> members) {
    nodes[node] = {boundsOf(members), members[0].id};
    if (members.size() == 1) return;
    const int axis = largestAxis(nodes[node].box.size());
    const size_t half = members.size() / 2;
    std::ranges::nth_element(members, members.begin() + static_cast<ptrdiff_t>(half), {},
                             [&](const Boxed& member) { return member.box.centre()[axis]; });
    const size_t first = nodes.size();
    nodes[node].first = static_cast<uint32_t>(first);
    nodes[node].childCount = 2;
    nodes.resize(first + 2);
    buildTree(nodes, first, members.first(half));
    buildTree(nodes, first + 1, members.subspan(half));
}

}  // namespace

PrismSet findPrisms(const Scene& scene, Progress& progress) {
    const SceneScale scale = measureScale(scene);
    ShellSet found = findShells(scene, scale, kLeastBuilding * scale.metre, progress);
    PrismSet set{upIndex(scene), std::move(found.pieces), std::vector<Building>(found.shells.size())};

    progress.begin("Fitting prisms");
    std::atomic<size_t> done = 0;
    tbb::parallel_for(size_t{0}, found.shells.size(), [&](size_t i) {
        set.buildings[i] = fitBuilding(std::move(found.shells[i]), set.up, scale);
        progress.advance(static_cast<double>(++done) / static_cast<double>(found.shells.size()));
    });
    std::erase_if(set.buildings, [](const Building& building) { return building.prisms.empty(); });
    if (set.buildings.empty()) return set;

    std::vector<Boxed> members;
    std::vector<float> widths;
    set.occluders.resize(scene.instances.size());
    for (const Building& building : set.buildings) {
        members.push_back({building.shell.box, static_cast<uint32_t>(members.size())});
        widths.push_back(glm::length(vec2(toPlan(building.shell.box.size(), set.up))));
        set.prismCount += building.prisms.size();
        for (const PlacedPiece& placed : building.shell.pieces) {
            std::fill_n(set.occluders.begin() + (placed.instance - scene.instances.data()),
                        scene.meshes[scene.meshOf(*placed.instance)].chunkCount, 1);
        }
    }
    std::ranges::sort(widths);
    set.usualWidth = widths[widths.size() / 2];
    set.nodes.resize(1);
    buildTree(set.nodes, 0, members);
    return set;
}

Pending<PrismSet> requestPrisms(const Scene& scene, SideTables& tables) {
    return tables.request<PrismSet>("prisms", "Prisms for the horizon",
                                    [&scene](Progress& progress) { return findPrisms(scene, progress); });
}

}  // namespace sightline
