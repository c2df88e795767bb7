#include "geometry/ray.h"

namespace sightline {

std::optional<TriangleHit> intersect(const Ray& ray, const vec3& a, const vec3& b, const vec3& c) {
    // In doubles, so that a ray does not slip between two large triangles that share an edge.
    const dvec3 direction(ray.direction);
    const dvec3 ab = dvec3(b) - dvec3(a);
    const dvec3 ac = dvec3(c) - dvec3(a);
    const dvec3 p = glm::cross(direction, ac);
    const double determinant = glm::dot(ab, p);
    if (determinant == 0) return std::nullopt;

    const double inverse = 1 / determinant;
    const dvec3 fromA = dvec3(ray.origin) - dvec3(a);
    const double u = glm::dot(fromA, p) * inverse;
    if (u < 0 || u > 1) return std::nullopt;
    const dvec3 q = glm::cross(fromA, ab);
    const double v = glm::dot(direction, q) * inverse;
    const double t = glm::dot(ac, q) * inverse;
    if (v < 0 || u + v > 1 || t < 0) return std::nullopt;
    return TriangleHit{static_cast<float>(t), static_cast<float>(u), static_cast<float>(v), determinant > 0};
}

}  // namespace sightline
