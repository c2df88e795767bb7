// Flat convex polygons in space. Clipping is Sutherland and Hodgman's (1974).
#pragma once

#include <span>
#include <vector>

#include "geometry/aabb.h"
#include "geometry/plane.h"

namespace sightline {

/// Its corners, anticlockwise as seen from its front.
using Polygon = std::vector<dvec3>;
using PolygonView = std::span<const dvec3>;

/// The least and greatest signed distance of some points from a plane.
struct DistanceRange {
    double min = std::numeric_limits<double>::infinity();
    double max = -std::numeric_limits<double>::infinity();
};

inline DistanceRange distanceRange(PolygonView points, const Plane& plane) {
    DistanceRange range;
    for (const dvec3& point : points) {
        const double distance = plane.distance(point);
        range.min = glm::min(range.min, distance);
        range.max = glm::max(range.max, distance);
    }
    return range;
}

/// Replaces `result`, which must not be the input, with the part on or in front of the plane. That may be empty.
void clip(PolygonView polygon, const Plane& plane, Polygon& result);
Polygon clipped(PolygonView polygon, const Plane& plane);

/// The normal times the area.
dvec3 areaVector(PolygonView polygon);
double area(PolygonView polygon);
double perimeter(PolygonView polygon);

/// The mean of the corners.
dvec3 middle(PolygonView polygon);

/// Rounded outwards.
Aabb boundsOf(PolygonView polygon);

/// The convex hull of points that lie in one plane, with its front towards `normal` (Andrew 1979).
Polygon flatHull(Polygon points, const dvec3& normal);

/// A square in the plane that holds all of the plane within `radius` of `centre`.
Polygon squareIn(const Plane& plane, const dvec3& centre, double radius);

}  // namespace sightline
