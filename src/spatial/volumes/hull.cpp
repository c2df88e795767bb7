// Convex hulls by Quickhull (Barber, Dobkin and Huhdanpaa 1996). It is stopped after some dozens of vertices, and what
// it has by then is enlarged about its middle until it holds every point.
#include <libqhull_r/libqhull_r.h>
#include <libqhull_r/qset_r.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <string>

#include "geometry/plane.h"
#include "platform/files.h"
#include "spatial/principal_axes.h"
#include "spatial/volumes/shapes.h"

namespace sightline {
namespace {

/// Joggled input (QJ) gives only triangles; at most 44 vertices are added to the first four (TA).
constexpr const char* kQhullOptions = "qhull QJ Pp TA44";

/// A proxy grows by scaling, which needs some thickness. Flat contents are given this share of their length.
constexpr float kLeastThickness = 0.01f;

/// A node with more children than this is too much work for a hull, and keeps its box.
constexpr size_t kMostParts = 512;

/// The points relative to `origin`, with copies to both sides along any axis in which they are too thin.
std::vector<dvec3> thickened(std::span<const vec3> points, const dvec3& origin) {
    const dmat3 axes = principalAxes(points);
    std::vector<dvec3> result;
    Aabb local;
    for (const vec3& point : points) local.add(result.emplace_back(dvec3(point) - origin) * axes);
    const float least = kLeastThickness * maxComponent(local.size());
    for (int axis = 0; axis < 3; ++axis) {
        if (local.size()[axis] >= least) continue;
        const dvec3 step = axes[axis] * (0.5 * least);
        for (size_t i = result.size(); i-- > 0;) {
            result.push_back(result[i] + step);
            result[i] -= step;
        }
    }
    return result;
}

struct Polytope {
    std::vector<dvec3> vertices;
    std::vector<std::array<uint8_t, 3>> triangles;
    std::vector<Plane> sides;  ///< Facing outwards.
};

Polytope readFacets(qhT* qh) {
    Polytope result;
    for (facetT* facet = qh->facet_list; facet != nullptr && facet->next != nullptr; facet = facet->next) {
        if (qh_setsize(qh, facet->vertices) != 3 || result.vertices.size() > 250) return {};
        std::array<uint8_t, 3> triangle{};
        for (int i = 0; i < 3; ++i) {
            const coordT* point = static_cast<vertexT*>(SETelem_(facet->vertices, i))->point;
            const dvec3 vertex(point[0], point[1], point[2]);
            triangle[i] = static_cast<uint8_t>(std::ranges::find(result.vertices, vertex) - result.vertices.begin());
            if (triangle[i] == result.vertices.size()) result.vertices.push_back(vertex);
        }
        const Plane side{{facet->normal[0], facet->normal[1], facet->normal[2]}, -facet->offset};
        const dvec3& a = result.vertices[triangle[0]];
        if (glm::dot(side.normal, glm::cross(result.vertices[triangle[1]] - a, result.vertices[triangle[2]] - a)) < 0) {
            std::swap(triangle[1], triangle[2]);
        }
        result.triangles.push_back(triangle);
        result.sides.push_back(side);
    }
    return result;
}

/// Empty if Qhull gives up.
Polytope quickhull(std::vector<dvec3>& points) {
    FILE* sink = platform::nullStream();  // Qhull explains its troubles at length.
    const auto qh = std::make_unique<qhT>();
    qh_zero(qh.get(), sink);
    std::string options = kQhullOptions;
    const int status =
        qh_new_qhull(qh.get(), 3, static_cast<int>(points.size()), &points[0].x, False, options.data(), nullptr, sink);
    Polytope result = status == 0 ? readFacets(qh.get()) : Polytope();
    int blocks = 0;
    int bytes = 0;
    qh_freeqhull(qh.get(), False);
    qh_memfreeshort(qh.get(), &blocks, &bytes);
    return result;
}

float surfaceArea(const Hull& hull) {
    float twice = 0;
    for (const auto& [a, b, c] : hull.triangles) {
        twice += glm::length(glm::cross(hull.vertices[b] - hull.vertices[a], hull.vertices[c] - hull.vertices[a]));
    }
    return twice / 2;
}

}  // namespace

Hull Hull::around(std::span<const vec3> points, float pad) {
    Aabb bounds;
    for (const vec3& point : points) bounds.add(point);
    Hull plain{bounds.grown(pad)};
    if (maxComponent(bounds.size()) <= pad) return plain;
    const dvec3 origin = bounds.centre();
    std::vector<dvec3> thick = thickened(points, origin);
    Polytope polytope = quickhull(thick);
    if (polytope.sides.empty()) return plain;

    dvec3 middle(0);
    for (const dvec3& vertex : polytope.vertices) middle += vertex / static_cast<double>(polytope.vertices.size());
    double scale = 1;
    double inradius = std::numeric_limits<double>::infinity();
    for (const Plane& side : polytope.sides) {
        const double depth = -side.distance(middle);
        if (!(depth > 0)) return plain;
        double beyond = -depth;
        for (const vec3& point : points) beyond = std::max(beyond, side.distance(dvec3(point) - origin));
        scale = std::max(scale, (depth + beyond + pad) / depth);
        inradius = std::min(inradius, depth);
    }

    Hull hull{.box = plain.box,
              .triangles = std::move(polytope.triangles),
              .inner = {origin + middle, static_cast<float>(inradius * scale)}};
    hull.vertices.reserve(polytope.vertices.size());
    for (const dvec3& vertex : polytope.vertices)
        hull.vertices.emplace_back(origin + middle + (vertex - middle) * scale);
    hull.area = surfaceArea(hull);
    return hull.area < bounds.surfaceArea() ? hull : plain;
}

Hull Hull::enclosing(std::span<const Hull> parts, const Aabb& box, float pad) {
    if (parts.size() > kMostParts) return {box};
    std::vector<vec3> points;
    for (const Hull& part : parts) {
        points.insert(points.end(), part.vertices.begin(), part.vertices.end());
        for (int i = 0; i < 8 && part.vertices.empty(); ++i) points.push_back(part.box.corner(i));
    }
    Hull hull = around(points, pad);
    hull.box = box;
    return !hull.vertices.empty() && hull.area < box.surfaceArea() ? hull : Hull{box};
}

Interval Hull::extent(const vec3& direction) const {
    if (vertices.empty()) return OrientedBox::aligned(box).extent(direction);
    Interval result;
    for (const vec3& vertex : vertices) result.add(glm::dot(direction, vertex));
    return result;
}

/// It grows by scaling, which lengthens a thin hull by far more than the margin. The box may then be the tighter.
bool Hull::addFront(const FrontRequest& request, std::vector<vec3>& corners) const {
    const auto addBox = [&] { return OrientedBox::aligned(box).addFront(request, corners); };
    if (vertices.empty()) return addBox();
    const float growth = 1 + request.mostMargin() / inner.radius;
    if (!(area * growth * growth < box.grown(request.margin).surfaceArea())) return addBox();
    const auto grown = [&](const vec3& point) { return inner.centre + (point - inner.centre) * growth; };
    Aabb around;
    for (const vec3& vertex : vertices) around.add(grown(vertex));
    if (around.distanceTo(request.eye) <= request.clearance) return addBox();

    for (const std::array<uint8_t, 3>& triangle : triangles) {
        const vec3 a = grown(vertices[triangle[0]]);
        const vec3 b = grown(vertices[triangle[1]]);
        const vec3 c = grown(vertices[triangle[2]]);
        // A sliver's side is in doubt, and leaving it out could open a crack; so only clear back faces go.
        const vec3 away = a - request.eye;
        const float doubt = request.mostMargin() * glm::length(away) * (glm::distance(a, b) + glm::distance(a, c));
        if (!(glm::dot(glm::cross(b - a, c - a), away) > doubt)) corners.insert(corners.end(), {a, b, c});
    }
    return true;
}

}  // namespace sightline
