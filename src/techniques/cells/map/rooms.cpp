#include "techniques/cells/map/rooms.h"

#include <libqhull_r/libqhull_r.h>
#include <libqhull_r/qset_r.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cstdio>
#include <memory>

#include "platform/files.h"

namespace sightline {
namespace {

/// In square metres.
constexpr double kLargeSide = 4;

/// Of a mesh with more vertices that is not merged, only so many are used. The hull decides no visibility.
constexpr uint32_t kMostPointsPerInstance = 2000;

std::vector<std::vector<dvec3>> pointsOfRooms(const Scene& scene) {
    std::vector<std::vector<dvec3>> points(scene.rooms.size());
    for (const Instance& instance : scene.instances) {
        const Mesh& mesh = scene.meshes[scene.meshOf(instance)];
        const Chunk& chunk = scene.chunkOf(instance);
        const uint32_t step = instance.object == kNone ? 1 : mesh.triangleCount * 3 / kMostPointsPerInstance + 1;
        for (uint32_t i = 0; i < chunk.triangleCount(); i += step) {
            const uint32_t room = scene.objects[chunk.objectOf(instance, i)].room;
            if (room >= points.size()) continue;
            for (const vec3& corner : chunk.worldCorners(instance, i)) points[room].emplace_back(corner);
        }
    }
    return points;
}

void addFacets(qhT* qh, const dvec3& inside, RoomHull& hull) {
    for (facetT* facet = qh->facet_list; facet != nullptr && facet->next != nullptr; facet = facet->next) {
        const Plane side{{facet->normal[0], facet->normal[1], facet->normal[2]}, -facet->offset};
        Polygon corners;
        for (int i = 0; i < qh_setsize(qh, facet->vertices); ++i) {
            const coordT* point = static_cast<vertexT*>(SETelem_(facet->vertices, i))->point;
            corners.emplace_back(point[0], point[1], point[2]);
        }
        hull.sides.push_back(side);
        hull.faces.push_back(flatHull(std::move(corners), side.normal));
        hull.volume -= area(hull.faces.back()) * side.distance(inside) / 3;
    }
}

RoomHull hullOf(std::vector<dvec3>& points) {
    RoomHull hull;
    if (points.size() < 4) return hull;
    FILE* sink = platform::nullStream();  // Qhull explains its troubles at length.
    const auto qh = std::make_unique<qhT>();
    qh_zero(qh.get(), sink);
    std::string options = "qhull Pp";
    const int count = static_cast<int>(points.size());
    if (qh_new_qhull(qh.get(), 3, count, &points[0].x, False, options.data(), nullptr, sink) == 0) {
        addFacets(qh.get(), points[0], hull);
    }
    int blocks = 0;
    int bytes = 0;
    qh_freeqhull(qh.get(), False);
    qh_memfreeshort(qh.get(), &blocks, &bytes);
    return hull;
}

/// The normal of points in one plane, from the widest triangle that two of them make with the first.
dvec3 normalOf(const Polygon& points) {
    const dvec3 far = std::ranges::max(points, {}, [&](const dvec3& p) { return glm::distance(p, points[0]); });
    const auto spanned = [&](const dvec3& p) { return glm::cross(far - points[0], p - points[0]); };
    return normalizeOrZero(
        spanned(std::ranges::max(points, {}, [&](const dvec3& p) { return glm::length(spanned(p)); })));
}

FlatFace faceOf(const Polygon& polygon, uint8_t cover) {
    return {.pieces = {polygon}, .areaVector = areaVector(polygon), .cover = cover, .structural = true};
}

}  // namespace

bool RoomHull::contains(const dvec3& point) const {
    return !sides.empty() && std::ranges::all_of(sides, [&](const Plane& side) { return side.distance(point) <= 0; });
}

std::vector<RoomHull> findRoomHulls(const Scene& scene, Progress& progress) {
    if (scene.rooms.empty()) return {};
    progress.begin("Wrapping rooms");
    std::vector<std::vector<dvec3>> points = pointsOfRooms(scene);
    std::vector<RoomHull> hulls(points.size());
    tbb::parallel_for(size_t{0}, hulls.size(), [&](size_t room) {
        progress.check();
        hulls[room] = hullOf(points[room]);
    });
    return hulls;
}

std::vector<FlatFace> authoredFaces(const Scene& scene, const std::vector<RoomHull>& hulls, const SceneScale& scale) {
    std::vector<FlatFace> faces;
    for (const AuthoredPortal& portal : scene.portals) {
        if (portal.points.size() < 3) continue;
        Polygon points(portal.points.begin(), portal.points.end());
        // A portal is only a mark, so one that is not quite flat may be made so.
        const Plane plane = Plane::through(middle(points), normalOf(points));
        for (dvec3& point : points) point -= plane.normal * plane.distance(point);
        faces.push_back(faceOf(flatHull(std::move(points), plane.normal), kAuthoredPortal));
    }
    for (const RoomHull& hull : hulls) {
        for (const Polygon& side : hull.faces) {
            if (area(side) >= kLargeSide * scale.metre * scale.metre) faces.push_back(faceOf(side, 0));
        }
    }
    return faces;
}

}  // namespace sightline
