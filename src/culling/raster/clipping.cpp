// The edges and the plane come from homogeneous coordinates (Olano and Greer 1997), which need no clipping.
// The triangle is clipped only to learn which samples it can reach, and how close it comes there.
#include "culling/raster/clipping.h"

#include <algorithm>

namespace sightline {
namespace {

/// Corners are (x w, y w, w). Each cut adds at most one; the room to spare is for rounding.
struct Polygon {
    std::array<dvec3, 16> corners;
    size_t count = 0;

    /// Keeps the side where dot(normal, corner) + offset >= 0.
    void cut(const dvec3& normal, double offset) {
        Polygon kept;
        for (size_t i = 0; i < count && kept.count + 2 <= corners.size(); ++i) {
            const dvec3& from = corners[i];
            const dvec3& to = corners[i + 1 < count ? i + 1 : 0];
            const double fromSide = glm::dot(normal, from) + offset;
            const double toSide = glm::dot(normal, to) + offset;
            if (fromSide >= 0) kept.corners[kept.count++] = from;
            if ((fromSide < 0) != (toSide < 0))
                kept.corners[kept.count++] = glm::mix(from, to, fromSide / (fromSide - toSide));
        }
        count = kept.count;
        std::copy_n(kept.corners.begin(), count, corners.begin());
    }
};

/// The part of a triangle that the driver could draw, in samples.
struct Extent {
    dvec2 min{std::numeric_limits<double>::infinity()};
    dvec2 max{-std::numeric_limits<double>::infinity()};
    double nearestW = std::numeric_limits<double>::infinity();
    double twiceArea = 0;
    double perimeter = 0;
};

std::optional<Extent> extentOf(const std::array<dvec3, 3>& corners, const RasterFrame& frame, double slack) {
    // Every plane is moved outwards by the rounding, so that what the driver draws lies inside all of them.
    const double reach = slack * frame.pixelsPerUnitError;
    Polygon polygon{{corners[0], corners[1], corners[2]}, 3};
    polygon.cut({0, 0, 1}, -std::max(frame.nearDistance - slack, 1e-3 * frame.nearDistance));
    polygon.cut({1, 0, 1}, reach);
    polygon.cut({-1, 0, frame.screen.x}, reach);
    polygon.cut({0, 1, 1}, reach);
    polygon.cut({0, -1, frame.screen.y}, reach);
    if (polygon.count == 0) return std::nullopt;

    Extent extent;
    dvec2 last = dvec2(polygon.corners[polygon.count - 1]) / polygon.corners[polygon.count - 1].z;
    for (size_t i = 0; i < polygon.count; ++i) {
        const dvec2 point = dvec2(polygon.corners[i]) / polygon.corners[i].z;
        extent.min = glm::min(extent.min, point);
        extent.max = glm::max(extent.max, point);
        extent.nearestW = std::min(extent.nearestW, polygon.corners[i].z);
        extent.twiceArea += last.x * point.y - last.y * point.x;
        extent.perimeter += std::abs(point.x - last.x) + std::abs(point.y - last.y);
        last = point;
    }
    return extent;
}

Linear linearFrom(const dvec3& plane, const ivec2& first) {
    return {static_cast<float>(plane.x), static_cast<float>(plane.y),
            static_cast<float>(glm::dot(plane, dvec3(first, 1)))};
}

}  // namespace

std::optional<ClippedTriangle> setUpClipped(const RasterFrame& frame, const RasterCluster& cluster, uint32_t place) {
    const auto& coordinates = cluster.groups[place / CornerTable::kGroupTriangles].coordinates;
    const uint32_t lane = place % CornerTable::kGroupTriangles;
    std::array<dvec3, 3> corners{};
    for (int i = 0; i < 3; ++i) {
        const dvec4 local(coordinates[i * 3][lane], coordinates[i * 3 + 1][lane], coordinates[i * 3 + 2][lane], 1);
        for (int row = 0; row < 3; ++row) corners[i][row] = glm::dot(dvec4(cluster.rows[row]), local);
    }
    const std::optional<Extent> extent = extentOf(corners, frame, cluster.slack);
    if (!extent) return std::nullopt;

    const double closest = 1 / extent->nearestW;
    const double margin = frame.leastMargin + cluster.slack * frame.pixelsPerUnitError * closest;
    ClippedTriangle result{.cutByNearPlane = extent->nearestW <= frame.nearDistance * 1.001 + 2 * cluster.slack};
    ScreenTriangle& triangle = result.triangle;
    const dvec2 limit(frame.screen);
    triangle.samples =
        frame.strip.intersection({ivec2(glm::ceil(glm::clamp(extent->min - margin, dvec2(0), limit))),
                                  ivec2(glm::floor(glm::clamp(extent->max + margin, dvec2(-1), limit)))});
    if (triangle.samples.empty()) return std::nullopt;

    const std::array<dvec3, 3> edges = {glm::cross(corners[1], corners[2]), glm::cross(corners[2], corners[0]),
                                        glm::cross(corners[0], corners[1])};
    const double determinant = glm::dot(edges[0], corners[0]);
    const bool back = !cluster.twoSided && determinant * cluster.winding < 0;
    const bool sliver = std::abs(extent->twiceArea) < kSliverMargins * margin * (extent->perimeter + 8 * margin);
    if (back && !sliver) return std::nullopt;  // Snapping can turn a sliver over.

    for (int i = 0; i < 3; ++i) {
        const double length = std::abs(edges[i].x) + std::abs(edges[i].y);
        const dvec3 edge =
            edges[i] * (std::copysign(1.0, determinant) / std::max(length, 1e-9 * std::abs(edges[i].z) + 1e-300));
        triangle.edges[i] = linearFrom(edge, triangle.samples.min);
    }
    triangle.margin = static_cast<float>(margin);
    triangle.closenessError = kAnyCloseness;
    if (!sliver) {
        const dvec3 plane = (edges[0] + edges[1] + edges[2]) / determinant;
        triangle.closeness = linearFrom(plane, triangle.samples.min);
        triangle.closenessError =
            static_cast<float>(2 * margin * (std::abs(plane.x) + std::abs(plane.y)) +
                               closest * (kDepthRounding + cluster.slack * closest) + frame.leastClosenessError);
    }
    triangle.draw = cluster.draw;
    triangle.place = place;
    return result;
}

}  // namespace sightline
