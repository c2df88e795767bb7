#include "geometry/polygon.h"

#include <algorithm>

namespace sightline {

void clip(PolygonView polygon, const Plane& plane, Polygon& result) {
    result.clear();
    if (polygon.empty()) return;
    dvec3 from = polygon.back();
    double fromDistance = plane.distance(from);
    for (const dvec3& to : polygon) {
        const double toDistance = plane.distance(to);
        if ((fromDistance < 0 && toDistance > 0) || (fromDistance > 0 && toDistance < 0)) {
            result.push_back(from + (to - from) * (fromDistance / (fromDistance - toDistance)));
        }
        if (toDistance >= 0) result.push_back(to);
        from = to;
        fromDistance = toDistance;
    }
}

Polygon clipped(PolygonView polygon, const Plane& plane) {
    Polygon result;
    result.reserve(polygon.size() + 1);
    clip(polygon, plane, result);
    return result;
}

dvec3 areaVector(PolygonView polygon) {
    dvec3 sum(0);
    for (size_t i = 2; i < polygon.size(); ++i) sum += glm::cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
    return sum * 0.5;
}

double area(PolygonView polygon) {
    return glm::length(areaVector(polygon));
}

double perimeter(PolygonView polygon) {
    double sum = 0;
    for (size_t i = 0; i < polygon.size(); ++i) sum += glm::distance(polygon[i], polygon[(i + 1) % polygon.size()]);
    return sum;
}

dvec3 middle(PolygonView polygon) {
    dvec3 sum(0);
    for (const dvec3& corner : polygon) sum += corner;
    return sum / static_cast<double>(polygon.size());
}

Aabb boundsOf(PolygonView polygon) {
    Aabb box;
    for (const dvec3& corner : polygon) box.add(vec3(corner));
    return box.empty() ? box : box.grown(maxComponent(box.magnitude()) * 0x1p-22f);
}

Polygon flatHull(Polygon points, const dvec3& normal) {
    if (points.size() < 3) return points;
    const int axis = largestAxis(glm::abs(normal));
    const int u = (axis + (normal[axis] > 0 ? 1 : 2)) % 3;
    const int v = 3 - axis - u;
    std::ranges::sort(points, {}, [&](const dvec3& p) { return std::pair(p[u], p[v]); });

    Polygon hull;
    for (int half = 0; half < 2; ++half) {
        const size_t start = hull.size();
        for (const dvec3& point : points) {
            while (hull.size() >= start + 2) {
                const dvec3 last = hull.back() - hull[hull.size() - 2];
                const dvec3 next = point - hull.back();
                if (last[u] * next[v] > last[v] * next[u]) break;
                hull.pop_back();
            }
            hull.push_back(point);
        }
        hull.pop_back();  // The other half starts with it.
        std::ranges::reverse(points);
    }
    return hull;
}

Polygon squareIn(const Plane& plane, const dvec3& centre, double radius) {
    dvec3 aside(0);
    aside[(largestAxis(glm::abs(plane.normal)) + 1) % 3] = 1;
    const dvec3 u = glm::normalize(glm::cross(aside, plane.normal)) * radius;
    const dvec3 v = glm::cross(plane.normal, u);
    const dvec3 foot = centre - plane.normal * plane.distance(centre);
    return {foot - u - v, foot + u - v, foot + u + v, foot - u + v};
}

}  // namespace sightline
