// Space divided into cells, the portals between them, and what each cell holds. Everything is in the world.
//
// The guarantee: a ray that meets nothing drawn opaque changes cell only through portals, from their back to their
// front, and every triangle that it can end on is listed under the cell that it has reached.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "geometry/polygon.h"
#include "scene/scene.h"

namespace sightline {

inline constexpr std::array kAllFaces = {Faces::Auto, Faces::One, Faces::Two};

constexpr uint32_t facesBit(Faces faces) {
    return 1U << static_cast<uint32_t>(faces);
}

/// A run of entries in another array.
struct Run {
    uint32_t first = 0;
    uint32_t count = 0;

    template <typename T>
    std::span<const T> of(const std::vector<T>& entries) const {
        return std::span(entries).subspan(first, count);
    }
};

/// Adds entries to an array, and says where they are.
template <typename T>
Run append(std::vector<T>& all, const std::vector<T>& some) {
    all.insert(all.end(), some.begin(), some.end());
    return {static_cast<uint32_t>(all.size() - some.size()), static_cast<uint32_t>(some.size())};
}

/// A node of a binary space partition. Children come after their parent.
struct BspNode {
    static constexpr uint32_t kLeaf = 0x80000000;  ///< Set in a child that is a leaf's number and not a node's.

    Plane plane;
    uint32_t front = kLeaf;
    uint32_t back = kLeaf;
};

/// One direction of an opening. A one-sided wall seen from behind is an opening too.
struct Portal {
    Plane plane;  ///< Its front is towards `to`.
    Run corners;  ///< In CellMap::corners.
    uint32_t to = 0;
    uint32_t openFor = 0;  ///< The facesBit() of each sidedness with which one can see through it.
};

/// A cell need not be convex.
struct Cell {
    Aabb box;               ///< Around it and the triangles that touch it, as far as they do.
    Run portals;            ///< Those that lead out of it.
    Run outline;            ///< In CellMap::outlines.
    uint32_t room = kNone;  ///< The authored room that it is.
    uint32_t solid = 0;     ///< 1 for the inside of a wall or of furniture, and for a void between authored rooms.
};

/// The triangles of one cluster of one instance that touch a cell.
struct ClusterPart {
    std::array<uint64_t, kMaxClusterTriangles / 64> triangles{};
    Aabb box;  ///< Around them, in the chunk's space.
    uint32_t cell = 0;
    uint32_t padding = 0;
};

struct InstanceCells {
    Run cells;                      ///< In CellMap::cellLists: all that it touches.
    uint32_t firstCluster = kNone;  ///< Its start in CellMap::clusterParts, or kNone if it is only known as a whole.
    uint32_t occluder = 0;          ///< 1 if a face of it may be what closes a border between two cells.
};

struct CellMap {
    static constexpr uint32_t kOutside = 0;  ///< The cell that reaches to infinity.

    std::vector<BspNode> nodes;  ///< The leaves are cells. Empty if the scene gives nothing to work with.
    std::vector<Cell> cells;
    std::vector<Portal> portals;
    std::vector<dvec3> corners;
    std::vector<vec3> outlines;  ///< The ends of lines, two by two, for drawing.

    std::vector<InstanceCells> instances;
    std::vector<uint32_t> cellLists;
    std::vector<Run> clusterParts;  ///< In `parts`.
    std::vector<ClusterPart> parts;

    Aabb bounds;           ///< Of all cells but the outside.
    double tolerance = 0;  ///< A portal may be smaller than its opening by this much.
    double margin = 0;     ///< A triangle this close to a cell is listed under it, as it may win the depth test there.
    std::vector<std::string> leaks;  ///< A line for each pair of authored rooms with an unmarked opening.

    bool empty() const { return nodes.empty(); }

    /// Items are the instances, followed by the entries of `clusterParts`.
    size_t itemCount() const { return instances.size() + clusterParts.size(); }
    uint32_t itemOfCluster(uint32_t entry) const { return static_cast<uint32_t>(instances.size()) + entry; }

    /// Calls `visit(cell)`, perhaps twice, for each cell that the hull of the points comes within `reach` of, and
    /// maybe for some next to those.
    template <typename Visitor>
    void forEachCellNear(PolygonView points, double reach, const Visitor& visit, uint32_t node = 0) const {
        while ((node & BspNode::kLeaf) == 0) {
            const BspNode& here = nodes[node];
            const DistanceRange range = distanceRange(points, here.plane);
            if (range.min <= reach && range.max >= -reach) forEachCellNear(points, reach, visit, here.front);
            node = range.min <= reach ? here.back : here.front;
        }
        visit(node & ~BspNode::kLeaf);
    }

    uint32_t cellAt(const dvec3& point) const {
        uint32_t cell = kOutside;
        forEachCellNear({&point, 1}, 0, [&](uint32_t found) { cell = found; });
        return cell;
    }
};

}  // namespace sightline
