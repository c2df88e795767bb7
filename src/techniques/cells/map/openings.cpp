#include "techniques/cells/map/openings.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <functional>
#include <map>

namespace sightline {
namespace {

/// Pieces in one plane become one portal while their hull is at most this much larger than they are.
constexpr double kMostHullGrowth = 1.6;

/// Beyond so many portals in one plane between two cells, further pieces join the last, however badly they fit.
constexpr size_t kMostPortalsInPlane = 128;

/// A side is drawn in a cell's outline if it is at least this large, in square metres.
constexpr double kOutlinedArea = 3;

/// A border as seen from one of its two cells.
struct Side {
    uint32_t node = 0;
    uint32_t to = 0;
    uint32_t openFor = 0;
    bool forwards = false;  ///< Towards the front of the node's plane.
    const Border* border = nullptr;

    auto portalKey() const { return std::tuple(node, forwards, to, openFor); }
};

/// `cover` is as seen from the viewer's side.
uint32_t openFor(uint8_t cover) {
    if ((cover & kFacesFront) != 0) return 0;
    if ((cover & kFacesBack) == 0) return facesBit(Faces::Auto) | facesBit(Faces::One) | facesBit(Faces::Two);
    return facesBit(Faces::One) | ((cover & kTwoSided) != 0 ? 0 : facesBit(Faces::Auto));
}

Polygon hullOfBoth(Polygon a, const Polygon& b, const dvec3& normal) {
    a.insert(a.end(), b.begin(), b.end());
    return flatHull(std::move(a), normal);
}

bool near(const Aabb& a, const Aabb& b) {
    return a.grown(std::min(maxComponent(a.size()), maxComponent(b.size()))).overlaps(b);
}

/// Covers the pieces with few convex polygons. One opening that planes have cut up becomes one again.
std::vector<Polygon> gather(std::span<const Side> pieces, const dvec3& normal) {
    struct Hull {
        Polygon polygon;
        Aabb box;
        double open = 0;
    };
    std::vector<Hull> hulls;
    for (const Side& piece : pieces) {
        Polygon polygon = piece.border->polygon;
        Aabb box = boundsOf(polygon);
        double open = piece.border->area;
        for (size_t i = hulls.size(); i-- > 0;) {
            const bool full = hulls.size() >= kMostPortalsInPlane;
            if (!full && !near(hulls[i].box, box)) continue;
            Polygon both = hullOfBoth(hulls[i].polygon, polygon, normal);
            if (!full && area(both) > kMostHullGrowth * (open + hulls[i].open)) continue;
            box.add(hulls[i].box);
            polygon = std::move(both);
            open += hulls[i].open;
            hulls.erase(hulls.begin() + static_cast<ptrdiff_t>(i));
        }
        hulls.push_back({std::move(polygon), box, open});
    }
    std::vector<Polygon> result;
    result.reserve(hulls.size());
    for (Hull& hull : hulls) result.push_back(std::move(hull.polygon));
    return result;
}

/// Calls `visit` with each run of sides that have the same key.
template <typename Key, typename Visitor>
void forEachRun(std::span<const Side> sides, const Key& key, const Visitor& visit) {
    for (size_t first = 0, end = 0; first < sides.size(); first = end) {
        while (end < sides.size() && key(sides[end]) == key(sides[first])) ++end;
        visit(sides.subspan(first, end - first));
    }
}

struct CellShape {
    std::vector<std::pair<Portal, Polygon>> portals;
    std::vector<Polygon> outline;
    Aabb box;
};

CellShape shapeOf(std::vector<Side>& sides, const Partition& partition, double outlinedArea) {
    CellShape shape;
    for (const Side& side : sides) shape.box.add(boundsOf(side.border->polygon));
    std::ranges::stable_sort(sides, {}, &Side::portalKey);
    forEachRun(sides, std::mem_fn(&Side::portalKey), [&](std::span<const Side> run) {
        const Side& side = run.front();
        if (side.openFor == 0) return;
        const Plane& plane = partition.nodes[side.node].plane;
        const Portal portal{.plane = side.forwards ? plane : plane.flipped(), .to = side.to, .openFor = side.openFor};
        for (Polygon& polygon : gather(run, plane.normal)) shape.portals.emplace_back(portal, std::move(polygon));
    });
    forEachRun(sides, std::mem_fn(&Side::node), [&](std::span<const Side> run) {
        Polygon corners;
        double size = 0;
        for (const Side& side : run) {
            corners.insert(corners.end(), side.border->polygon.begin(), side.border->polygon.end());
            size += side.border->area;
        }
        if (size < outlinedArea) return;
        shape.outline.push_back(flatHull(std::move(corners), partition.nodes[run.front().node].plane.normal));
    });
    return shape;
}

template <typename T>
Run runFrom(size_t first, const std::vector<T>& entries) {
    return {static_cast<uint32_t>(first), static_cast<uint32_t>(entries.size() - first)};
}

void store(const CellShape& shape, Cell& cell, CellMap& map) {
    const size_t firstPortal = map.portals.size();
    for (const auto& [portal, polygon] : shape.portals) {
        map.portals.emplace_back(portal).corners = append(map.corners, polygon);
    }
    const size_t firstEnd = map.outlines.size();
    for (const Polygon& polygon : shape.outline) {
        for (size_t i = 0; i < polygon.size(); ++i) {
            map.outlines.insert(map.outlines.end(), {vec3(polygon[i]), vec3(polygon[(i + 1) % polygon.size()])});
        }
    }
    cell.portals = runFrom(firstPortal, map.portals);
    cell.outline = runFrom(firstEnd, map.outlines);
    cell.box = shape.box.grown(static_cast<float>(2 * map.margin));
}

}  // namespace

void addPortals(const Partition& partition, const SceneScale& scale, CellMap& map) {
    std::vector<std::vector<Side>> sides(map.cells.size());
    for (const Border& border : partition.borders) {
        sides[border.front].push_back({border.node, border.back, openFor(border.cover), false, &border});
        sides[border.back].push_back({border.node, border.front, openFor(reversed(border.cover)), true, &border});
    }
    std::vector<CellShape> shapes(map.cells.size());
    tbb::parallel_for(size_t{0}, shapes.size(), [&](size_t cell) {
        shapes[cell] = shapeOf(sides[cell], partition, kOutlinedArea * scale.metre * scale.metre);
        if (cell == CellMap::kOutside || map.cells[cell].solid != 0) shapes[cell].outline.clear();
    });
    for (size_t cell = 0; cell < shapes.size(); ++cell) store(shapes[cell], map.cells[cell], map);
}

std::vector<std::string> reportLeaks(const Scene& scene, const Partition& partition, const CellMap& map) {
    struct Leak {
        double area = 0;
        const Border* widest = nullptr;
    };
    std::map<std::pair<uint32_t, uint32_t>, Leak> leaks;
    for (const Border& border : partition.borders) {
        if (!border.open()) continue;
        const std::pair<uint32_t, uint32_t> rooms =
            std::minmax(map.cells[border.front].room, map.cells[border.back].room);
        if (rooms.first == kNone) continue;
        Leak& leak = leaks[rooms];
        leak.area += border.area;
        if (leak.widest == nullptr || border.area > leak.widest->area) leak.widest = &border;
    }

    std::vector<std::string> lines;
    lines.reserve(leaks.size());
    for (const auto& [rooms, leak] : leaks) {
        const dvec3 place = middle(leak.widest->polygon) + scene.origin;
        lines.push_back(fmt::format(
            "room {} leaks into {} through {:.3g} square metres near ({:.2f}, {:.2f}, {:.2f}); that is now a portal",
            scene.rooms[rooms.first], rooms.second == kNone ? "outside" : scene.rooms[rooms.second],
            leak.area * scene.metresPerUnit * scene.metresPerUnit, place.x, place.y, place.z));
    }
    return lines;
}

}  // namespace sightline
