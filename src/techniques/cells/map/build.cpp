// Cells and portals from bare triangles, after Teller and Séquin, "Visibility Preprocessing for Interactive
// Walkthroughs", 1991: space is split along the large opaque planes, and a portal is whatever part of a border no
// opaque polygon covers. Authored rooms and portals only guide how the pieces are merged, so a mistake in them costs no
// pixel.
#include "techniques/cells/map/build.h"

#include <algorithm>

#include "techniques/cells/map/contents.h"
#include "techniques/cells/map/merging.h"
#include "techniques/cells/map/missing_floors.h"
#include "techniques/cells/map/occluders.h"
#include "techniques/cells/map/openings.h"

namespace sightline {
namespace {

/// With less of it indoors than this, a scene is searched for rooms only if it is small enough for that to be quick.
constexpr double kLeastIndoorShare = 0.3;
constexpr double kLeastIndoorShareOfTown = 0.65;  // Many of its triangles lie hidden in houses and under eaves.
constexpr double kTownMetres = 250;
constexpr size_t kQuickTriangles = 200'000;
constexpr ptrdiff_t kQuickFaces = 2000;

/// Enough for a depth buffer of floats, and up to a point for one of 24 bits, across the whole scene. It comes to
/// some 6 mm in a building of 100 m.
double marginFor(const Scene& scene, const SceneScale& scale) {
    const double size = glm::length(scene.core.size());
    const double depthStep = size * size * 0x1p-24 / scene.nearDistance;
    return std::max(256 * scale.tolerance, std::min(depthStep, 0.02 * scale.metre));
}

/// Copies the tree below a child without the planes that have the same cell on both sides, children first.
uint32_t copyPruned(const Partition& partition, const MergedLeaves& merged, uint32_t child, std::vector<BspNode>& out) {
    if ((child & BspNode::kLeaf) != 0) return BspNode::kLeaf | merged.cellOfLeaf[child & ~BspNode::kLeaf];
    const BspNode& node = partition.nodes[child];
    const uint32_t front = copyPruned(partition, merged, node.front, out);
    const uint32_t back = copyPruned(partition, merged, node.back, out);
    if (front == back) return front;
    out.push_back({node.plane, front, back});
    return static_cast<uint32_t>(out.size() - 1);
}

std::vector<BspNode> treeOfCells(const Partition& partition, const MergedLeaves& merged) {
    std::vector<BspNode> nodes;
    copyPruned(partition, merged, 0, nodes);
    std::ranges::reverse(nodes);
    for (BspNode& node : nodes) {
        for (uint32_t* child : {&node.front, &node.back}) {
            if ((*child & BspNode::kLeaf) == 0) *child = static_cast<uint32_t>(nodes.size()) - 1 - *child;
        }
    }
    return nodes;
}

void keepBordersBetweenCells(Partition& partition, const MergedLeaves& merged) {
    for (Border& border : partition.borders) {
        border.front = merged.cellOfLeaf[border.front];
        border.back = merged.cellOfLeaf[border.back];
    }
    std::erase_if(partition.borders, [](const Border& border) { return border.front == border.back; });
}

}  // namespace

CellMap buildCellMap(const Scene& scene, double indoorShare, Progress& progress) {
    const SceneScale scale = measureScale(scene);
    const bool town = maxComponent(scene.core.size()) > kTownMetres * scale.metre;
    const bool inTheOpen = scene.rooms.empty() && indoorShare < (town ? kLeastIndoorShareOfTown : kLeastIndoorShare);
    const uint64_t triangles = town ? scene.triangleCount : scene.storedTriangles();
    if (scale.metre <= 0 || (inTheOpen && triangles > kQuickTriangles)) return {};
    std::vector<FlatFace> faces = findFlatFaces(scene, scale, progress);
    if (inTheOpen && std::ranges::count_if(faces, &FlatFace::structural) > kQuickFaces) return {};

    if (!town && scene.rooms.empty()) std::ranges::move(missingFloors(faces, scene, scale), std::back_inserter(faces));
    const std::vector<RoomHull> rooms = findRoomHulls(scene, progress);
    std::ranges::move(authoredFaces(scene, rooms, scale), std::back_inserter(faces));
    SheetSet sheets = shareOutPlanes(std::move(faces), scale.tolerance);
    if (sheets.sheets.empty()) return {};
    const OccluderFinder occluders(sheets);
    Partition partition = partitionSpace(std::move(sheets), scale, progress);
    const MergedLeaves merged = mergeLeaves(partition, rooms, scale, progress);
    if (std::ranges::count(merged.cells, 0U, &Cell::solid) < 2) return {};

    CellMap map{.nodes = treeOfCells(partition, merged),
                .cells = merged.cells,

                .tolerance = 4 * scale.tolerance,
                .margin = marginFor(scene, scale)};
    keepBordersBetweenCells(partition, merged);
    addPortals(partition, scale, map);
    for (size_t cell = 1; cell < map.cells.size(); ++cell) map.bounds.add(map.cells[cell].box);
    map.cells[CellMap::kOutside].box = scene.bounds.grown(static_cast<float>(map.margin));
    map.leaks = reportLeaks(scene, partition, map);
    addContents(scene, map, progress);
    occluders.mark(scene, partition, map);
    return map;
}

}  // namespace sightline
