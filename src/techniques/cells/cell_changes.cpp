#include "techniques/cells/cell_changes.h"

#include <algorithm>
#include <utility>

#include "techniques/shared/welded_mesh.h"

namespace sightline {
namespace {

/// With more, nearly every cell sees every other, and finding that out takes longer than drawing.
constexpr size_t kMostBreaches = 2000;

/// A part of a door with more triangles is a handle or a moulding, and not its leaf.
constexpr size_t kMostLeafTriangles = 100;

bool isDoor(const Scene& scene, const Instance& instance) {
    return instance.object < scene.objects.size() && scene.objects[instance.object].door != kNone;
}

std::vector<uint32_t> cellsAround(const CellMap& map, const Aabb& box) {
    std::array<dvec3, 8> corners;
    for (int i = 0; i < 8; ++i) corners[i] = box.corner(i);
    std::vector<uint32_t> cells;
    map.forEachCellNear(corners, map.tolerance, [&](uint32_t cell) { cells.push_back(cell); });
    std::ranges::sort(cells);
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    return cells;
}

/// The planes of the connected part that holds a triangle, if that part is closed and convex.
std::vector<Plane> convexPartAt(const WeldedMesh& mesh, uint32_t first, std::vector<bool>& met) {
    std::vector<uint32_t> part = {first};
    met[first] = true;
    bool closed = true;
    for (size_t next = 0; next < part.size(); ++next) {
        for (const uint32_t neighbour : mesh.triangles[part[next]].neighbours) {
            closed = closed && neighbour != kNone;
            if (neighbour == kNone || met[neighbour]) continue;
            met[neighbour] = true;
            part.push_back(neighbour);
        }
    }
    if (!closed || part.size() > kMostLeafTriangles) return {};
    Polygon points;
    for (const uint32_t triangle : part) {
        for (const uint32_t corner : mesh.triangles[triangle].corners) points.emplace_back(mesh.points[corner]);
    }
    const double rounding = 1e-6 * glm::length(boundsOf(points).magnitude());
    std::vector<Plane> planes;
    for (size_t i = 0; i < points.size(); i += 3) {
        const Plane plane = Plane::through(points[i], glm::normalize(areaVector(std::span(points).subspan(i, 3))));
        if (!(distanceRange(points, plane).max <= rounding) || !std::isfinite(plane.offset)) return {};
        planes.push_back(plane);
    }
    return planes;
}

std::vector<std::vector<Plane>> convexPartsOf(const Scene& scene, const Mesh& mesh) {
    const WeldedMesh welded = weld(scene, mesh);
    std::vector<bool> met(welded.triangles.size());
    std::vector<std::vector<Plane>> parts;
    for (uint32_t triangle = 0; triangle < met.size(); ++triangle) {
        if (met[triangle]) continue;
        if (std::vector<Plane> planes = convexPartAt(welded, triangle, met); !planes.empty())
            parts.push_back(std::move(planes));
    }
    return parts;
}

}  // namespace

void CellChanges::update(const World& world, const CellMap& map) {
    const Scene& scene = world.scene();
    for (uint32_t index = 0; !revision_ && index < map.instances.size(); ++index) {
        if (map.instances[index].occluder != 0 || isDoor(scene, scene.instances[index])) suspects_.push_back(index);
    }
    const std::optional<uint64_t> before = std::exchange(revision_, world.revision());
    if (before == world.revision()) return;
    const bool cut = !world.sections().empty() || !scene.pages.empty();
    const auto moved = [&](uint32_t index) { return world.movedSince(index, *before); };
    const bool onlyMoves = std::exchange(layout_, world.revisionButMoves()) == world.revisionButMoves();
    if (before && onlyMoves && !cut && !tooMany_ && std::ranges::none_of(suspects_, moved)) return;

    breaches_.clear();
    closedBy_.clear();
    breachesOfCells_.assign(map.cells.size(), {});
    tooMany_ = cut;
    for (const uint32_t index : suspects_) {
        if (tooMany_) return;
        if (map.instances[index].occluder != 0 && world.displaced(index)) addBreaches(world, map, index);
        if (world.displaced(index) && world.shown(index) && isDoor(scene, scene.instances[index]))
            closePortals(world, map, index);
    }
}

void CellChanges::addBreaches(const World& world, const CellMap& map, uint32_t instance) {
    const std::span<const Aabb> boxes = world.vacatedBy(instance);
    tooMany_ = breaches_.size() + boxes.size() > kMostBreaches;
    for (const Aabb& box : tooMany_ ? std::span<const Aabb>() : boxes) {
        // A face may close a border that lies as far from it as the margin.
        const Aabb grown = box.grown(static_cast<float>(map.margin + map.tolerance));
        Breach breach{grown, cellsAround(map, grown)};
        for (const uint32_t cell : breach.cells)
            breachesOfCells_[cell].push_back(static_cast<uint32_t>(breaches_.size()));
        breaches_.push_back(std::move(breach));
    }
}

void CellChanges::closePortals(const World& world, const CellMap& map, uint32_t instance) {
    const Scene& scene = world.scene();
    const Instance& door = world.instance(instance);
    const uint32_t mesh = scene.meshOf(scene.instances[instance]);
    if (!solids_.contains(mesh)) solids_[mesh] = convexPartsOf(scene, scene.meshes[mesh]);
    const Aabb box = transformed(scene.meshes[mesh].box, door.transform);
    const dmat4 toLocal = glm::inverse(dmat4(mat4(door.transform)));
    const std::vector<uint32_t> cells = cellsAround(map, box);
    for (const Solid& solid : solids_[mesh]) {
        const auto holds = [&](const dvec3& corner) {
            return std::ranges::all_of(solid, [&](const Plane& local) {
                const dvec4 plane = dvec4(local.normal, -local.offset) * toLocal;
                return glm::dot(plane, dvec4(corner, 1)) < -map.tolerance * glm::length(dvec3(plane));
            });
        };
        for (const uint32_t cell : cells) {
            const Run exits = map.cells[cell].portals;
            for (uint32_t portal = exits.first; portal < exits.first + exits.count; ++portal) {
                if (std::ranges::all_of(map.portals[portal].corners.of(map.corners), holds)) closedBy_[portal] = box;
            }
        }
    }
}

bool CellChanges::closed(uint32_t portal, const View& view) const {
    if (closedBy_.empty()) return false;
    const auto found = closedBy_.find(portal);
    return found != closedBy_.end() && found->second.distanceTo(view.eye) > 2 * view.nearRadius;
}

}  // namespace sightline
