#include "views/hidden/facets.h"

#include <algorithm>

#include "spatial/sections.h"

namespace sightline {
namespace {

/// Samples sit this far from their pixels' centres, so that none falls exactly on an edge and needs a rule for ties.
constexpr dvec2 kSampleNudge{1e-5, 3.7e-6};

/// The share of the depth over which the triangles of a scene are ranked, to settle ties between coplanar ones.
constexpr double kRankLift = 1e-7;

bool beyondNearPlane(const dvec4& point) {
    return point.z <= point.w && point.w > 0;
}

/// Always from the kept end, so that two triangles get the same point on the edge that they share.
dvec3 cutAtNearPlane(const dvec4& kept, const dvec4& lost) {
    const dvec4 cut = kept + (lost - kept) * ((kept.w - kept.z) / ((kept.w - kept.z) - (lost.w - lost.z)));
    return dvec3(cut) / cut.w;
}

constexpr int kTooNear = 16;

struct ProjectedVertex {
    dvec4 homogeneous;
    dvec3 onScreen;
    int outside;  ///< A bit for each side of the rectangle, and kTooNear.
};

/// A facet with only its corners.
Facet outlineOf(const std::array<const ProjectedVertex*, 3>& triangle) {
    Facet facet;
    for (size_t i = 0; i < 3; ++i) {
        const ProjectedVertex& from = *triangle[i];
        const ProjectedVertex& to = *triangle[(i + 1) % 3];
        const bool kept = (from.outside & kTooNear) == 0;
        if (kept) facet.corners[facet.cornerCount++] = from.onScreen;
        if (((from.outside ^ to.outside) & kTooNear) == 0) continue;
        facet.corners[facet.cornerCount++] =
            cutAtNearPlane((kept ? from : to).homogeneous, (kept ? to : from).homogeneous);
    }
    return facet;
}

}  // namespace

/// Each edge is cut from its kept end, as at the near plane.
Polygon leftBySections(const std::array<vec3, 3>& corners, const LocalSections& sections) {
    Polygon polygon(corners.begin(), corners.end());
    for (const dvec4& plane : sections.planes()) {
        Polygon rest;
        for (size_t i = 0; i < polygon.size(); ++i) {
            std::array<dvec3, 2> ends = {polygon[i], polygon[(i + 1) % polygon.size()]};
            const auto height = [&](size_t end) { return glm::dot(plane, dvec4(ends[end], 1)); };
            if (height(0) >= 0) rest.push_back(ends[0]);
            if ((height(0) >= 0) == (height(1) >= 0)) continue;
            if (height(0) < 0) std::swap(ends[0], ends[1]);
            rest.push_back(ends[0] + (ends[1] - ends[0]) * (height(0) / (height(0) - height(1))));
        }
        polygon.swap(rest);
    }
    return polygon;
}

Plane sidePlane(PolygonView outline, size_t edge) {
    const dvec2 along(outline[(edge + 1) % outline.size()] - outline[edge]);
    if (glm::length(along) < 1e-7) return {dvec3(0), -1};
    return Plane::through(outline[edge], dvec3(glm::normalize(dvec2(-along.y, along.x)), 0));
}

Polygon clippedToRegion(PolygonView outline, const dvec2& low, const dvec2& high) {
    Polygon result;
    Polygon spare;
    clip(outline, {{1, 0, 0}, low.x}, spare);
    clip(spare, {{0, 1, 0}, low.y}, result);
    clip(result, {{-1, 0, 0}, -high.x}, spare);
    clip(spare, {{0, -1, 0}, -high.y}, result);
    return result;
}

PixelRect samplesAround(PolygonView points, const PixelRect& within) {
    dvec2 low(within.max + 1);
    dvec2 high(within.min - 1);
    for (const dvec3& point : points) {
        low = glm::min(low, dvec2(point));
        high = glm::max(high, dvec2(point));
    }
    return {ivec2(glm::ceil(glm::max(low, dvec2(within.min)))), ivec2(glm::floor(glm::min(high, dvec2(within.max))))};
}

ivec2 coveredColumns(PolygonView outline, int row, const PixelRect& within) {
    double left = within.max.x + 1;
    double right = within.min.x - 1;
    const dvec3* from = &outline.back();
    for (const dvec3& to : outline) {
        if ((from->y <= row) != (to.y <= row)) {
            const double x = from->x + (to.x - from->x) * (row - from->y) / (to.y - from->y);
            left = std::min(left, x);
            right = std::max(right, x);
        }
        from = &to;
    }
    return ivec2(std::ceil(std::max<double>(left, within.min.x)), std::floor(std::min<double>(right, within.max.x)));
}

bool coversSample(PolygonView outline, const PixelRect& within) {
    if (within.empty()) return false;
    for (int row = within.min.y; row <= within.max.y; ++row) {
        const ivec2 columns = coveredColumns(outline, row, within);
        if (columns.x <= columns.y) return true;
    }
    return false;
}

Projector::Projector(const World& world, const View& view)
    : world_(world), firstTriangles_(1), eye_(view.eye), faces_(view.faces) {
    for (uint32_t chunk = 0; chunk < world.chunkSlots(); ++chunk) {
        firstTriangles_.push_back(firstTriangles_.back() +
                                  (world.serialOf(chunk) != 0 ? world.chunk(chunk).triangleCount() : 0));
    }
    const dvec2 half = 0.5 * dvec2(view.size);
    dmat4 screenFromClip(1);
    screenFromClip[0][0] = half.x;
    screenFromClip[1][1] = half.y;
    screenFromClip[3] = dvec4(half - 0.5 - kSampleNudge, 0, 1);
    screenFromRelative_ = screenFromClip * view.clipFromRelative;
}

dmat4 Projector::screenFromMesh(uint32_t instance) const {
    dmat4 relativeFromMesh(mat4(world_.instance(instance).transform));
    relativeFromMesh[3] -= dvec4(eye_, 0);
    return screenFromRelative_ * relativeFromMesh;
}

Aabb Projector::boundsOf(const Draw& draw) const {
    const dmat4 transform = screenFromMesh(draw.instance);
    std::array<dvec4, 8> corners;
    for (int i = 0; i < 8; ++i) corners[i] = transform * dvec4(world_.clusterOf(draw).box.corner(i), 1);

    Aabb bounds;
    for (int i = 0; i < 8; ++i) {
        if (!beyondNearPlane(corners[i])) continue;
        bounds.add(vec3(dvec2(corners[i]) / corners[i].w, 0));
        for (const int neighbour : {i ^ 1, i ^ 2, i ^ 4}) {
            if (beyondNearPlane(corners[neighbour])) continue;
            bounds.add(vec3(dvec2(cutAtNearPlane(corners[i], corners[neighbour])), 0));
        }
    }
    return bounds;
}

template <typename Visitor>
void Projector::forEachFacet(const Draw& draw, const dvec2& low, const dvec2& high, const Visitor& visit) const {
    const Chunk& chunk = world_.chunk(draw.chunk);
    const Cluster& cluster = chunk.clusters[draw.cluster];
    const dmat4 transform = screenFromMesh(draw.instance);
    const auto project = [&](const dvec3& position) {
        const dvec4 p = transform * dvec4(position, 1);
        const int outside = (p.x < low.x * p.w ? 1 : 0) | (p.x > high.x * p.w ? 2 : 0) | (p.y < low.y * p.w ? 4 : 0) |
                            (p.y > high.y * p.w ? 8 : 0) | (beyondNearPlane(p) ? 0 : kTooNear);
        return ProjectedVertex{p, dvec3(p) * (1 / p.w), outside};
    };
    std::vector<ProjectedVertex> vertices;
    vertices.reserve(cluster.vertexCount);
    for (const vec3& position : std::span(chunk.positions).subspan(cluster.firstVertex, cluster.vertexCount))
        vertices.push_back(project(position));

    const Surface& surface = world_.surfaceOf(draw);
    const bool mirrored = world_.instance(draw.instance).mirrored != 0;
    const auto add = [&](uint32_t triangle, const ProjectedVertex& a, const ProjectedVertex& b,
                         const ProjectedVertex& c) {
        if ((a.outside & b.outside & c.outside) != 0) return;
        Facet facet = outlineOf({&a, &b, &c});
        const dvec3 normal = areaVector(facet.outline());
        if (!std::isnormal(normal.z) || ((normal.z > 0) == mirrored && !surface.showsBack(faces_))) return;
        if (normal.z < 0) std::swap(facet.corners[0], facet.corners[2]);
        facet.slope = dvec3(-normal.x, -normal.y, glm::dot(normal, facet.corners[0])) / normal.z;
        for (const dvec3& corner : facet.outline()) facet.nearest = std::max(facet.nearest, corner.z);
        facet.source = {draw, triangle};
        facet.opaque = surface.opaque();
        visit(facet);
    };
    const LocalSections sections(world_, draw.instance);
    const bool whole = sections.of(cluster.box, 0) == CutState::Whole;
    draw.triangles.forEach([&](uint32_t place) {
        const uint32_t triangle = cluster.firstTriangle + place;
        if (whole || sections.of(chunk.corners(triangle), 0) == CutState::Whole) {
            const uint32_t* index = &chunk.indices[size_t{triangle} * 3];
            const auto vertex = [&](size_t i) -> const ProjectedVertex& {
                return vertices[index[i] - cluster.firstVertex];
            };
            return add(triangle, vertex(0), vertex(1), vertex(2));
        }
        const Polygon rest = leftBySections(chunk.corners(triangle), sections);
        for (size_t i = 2; i < rest.size(); ++i)
            add(triangle, project(rest[0]), project(rest[i - 1]), project(rest[i]));
    });
}

void Projector::breakTies(Facet& facet) const {
    const bool blended = world_.surfaceOf(facet.source).alphaMode == AlphaMode::Blend;
    const double rankStep = kRankLift / static_cast<double>(firstTriangles_.back());
    const double lift = 1 + (blended ? kDecalLift : 0) -
                        rankStep * static_cast<double>(firstTriangles_[facet.source.chunk] + facet.source.triangle);
    for (size_t i = 0; i < facet.cornerCount; ++i) facet.corners[i].z *= lift;
    facet.slope *= lift;
    facet.nearest *= lift;
}

void Projector::addSampled(const Draw& draw, const PixelRect& rect, std::vector<Facet>& facets) const {
    forEachFacet(draw, dvec2(rect.min), dvec2(rect.max), [&](Facet& facet) {
        facet.samples = samplesAround(facet.outline(), rect);
        if (!coversSample(facet.outline(), facet.samples)) return;
        breakTies(facet);
        facets.push_back(facet);
    });
}

void Projector::addTouching(const Draw& draw, const PixelRect& rect, std::vector<Facet>& facets) const {
    forEachFacet(draw, dvec2(rect.min - kMargin), dvec2(rect.max + kMargin),
                 [&](const Facet& facet) { facets.push_back(facet); });
}

void Projector::toScreen(PolygonView inWorld, Polygon& onScreen) const {
    onScreen.clear();
    dvec4 from = screenFromRelative_ * dvec4(inWorld.back() - eye_, 1);
    for (const dvec3& corner : inWorld) {
        const dvec4 to = screenFromRelative_ * dvec4(corner - eye_, 1);
        const bool kept = beyondNearPlane(to);
        if (kept != beyondNearPlane(from)) onScreen.push_back(cutAtNearPlane(kept ? to : from, kept ? from : to));
        if (kept) onScreen.push_back(dvec3(to) / to.w);
        from = to;
    }
}

vec3 Projector::normalOf(const Facet& facet) const {
    return normalizeOrZero(dvec3(dvec4(-facet.slope.x, -facet.slope.y, 1, -facet.slope.z) * screenFromRelative_));
}

}  // namespace sightline
