// Bounding spheres, centred by the iteration of Badoiu and Clarkson 2003, "Smaller Core-Sets for Balls".
#include <algorithm>

#include "spatial/volumes/shapes.h"

namespace sightline {
namespace {

constexpr int kSteps = 8;

/// Steps from the box's centre towards whichever part reaches farthest, and keeps the best centre met.
template <typename Part, typename AsSphere>
Sphere smallestAround(std::span<const Part> parts, const Aabb& box, const AsSphere& asSphere) {
    Sphere best{box.centre(), glm::length(box.size()) / 2};
    vec3 centre = best.centre;
    for (int step = 0; step < kSteps; ++step) {
        Sphere farthest{centre, 0};
        for (const Part& part : parts) {
            const Sphere sphere = asSphere(part);
            const float reach = glm::distance(centre, sphere.centre) + sphere.radius;
            if (reach > farthest.radius) farthest = {sphere.centre, reach};
        }
        if (farthest.radius < best.radius) best = {centre, farthest.radius};
        centre = glm::mix(centre, farthest.centre, 1.0f / static_cast<float>(kSteps + 2 * step));
    }
    return best;
}

}  // namespace

Sphere Sphere::around(std::span<const vec3> points, float pad) {
    Aabb box;
    for (const vec3& point : points) box.add(point);
    const Sphere sphere = smallestAround(points, box, [](const vec3& point) { return Sphere{point, 0}; });
    return {sphere.centre, sphere.radius + pad};
}

Sphere Sphere::enclosing(std::span<const Sphere> parts, const Aabb& box, float pad) {
    const Sphere sphere = smallestAround(parts, box, [](const Sphere& part) { return part; });
    return {sphere.centre, sphere.radius + pad};
}

Sphere Sphere::placed(const mat4x3& transform, float pad) const {
    // No eigenvalue exceeds the largest sum of a row (Gershgorin), which is exact unless the transform shears.
    const mat3 gram = glm::transpose(mat3(transform)) * mat3(transform);
    const float stretch = std::sqrt(maxComponent(glm::abs(gram[0]) + glm::abs(gram[1]) + glm::abs(gram[2])));
    return {transform * vec4(centre, 1), radius * stretch + pad};
}

bool Sphere::addFront(const FrontRequest& request, std::vector<vec3>& corners) const {
    // From outside, a sphere hides behind the cap of its tangent cone: a polygon across the line of sight, at its
    // nearest point. That is as tight on the screen as a tessellated ball, with far fewer triangles.
    constexpr int kSides = 12;
    const float grown = radius + request.mostMargin();
    const float distance = glm::distance(request.eye, centre);
    if (distance - grown <= request.clearance) return false;

    const vec3 toEye = (request.eye - centre) / distance;
    const vec3 across = glm::normalize(glm::cross(toEye, std::abs(toEye.x) < 0.7f ? vec3(1, 0, 0) : vec3(0, 1, 0)));
    const vec3 up = glm::cross(toEye, across);
    const float turn = static_cast<float>(2 * kPi / kSides);
    const float reach = grown * std::sqrt((distance - grown) / (distance + grown)) / std::cos(turn / 2);
    std::array<vec3, kSides> rim{};
    for (int i = 0; i < kSides; ++i) {
        const float angle = turn * static_cast<float>(i);
        rim[i] = centre + toEye * grown + (across * std::cos(angle) + up * std::sin(angle)) * reach;
    }
    for (int i = 2; i < kSides; ++i) corners.insert(corners.end(), {rim[0], rim[i - 1], rim[i]});
    return true;
}

}  // namespace sightline
