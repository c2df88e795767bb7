#include "geometry/aabb.h"

namespace sightline {

Aabb transformed(const Aabb& box, const mat4x3& transform) {
    if (box.empty()) return box;
    // Arvo 1990: each column adds its smaller product to the minimum and its larger to the maximum.
    Aabb result{transform[3], transform[3]};
    vec3 magnitude = glm::abs(transform[3]);
    for (int axis = 0; axis < 3; ++axis) {
        const vec3 a = transform[axis] * box.min[axis];
        const vec3 b = transform[axis] * box.max[axis];
        result.min += glm::min(a, b);
        result.max += glm::max(a, b);
        magnitude += glm::max(glm::abs(a), glm::abs(b));
    }
    // Wide enough for the rounding of the vertex shader too.
    return result.grown(magnitude * 0x1p-20f);
}

}  // namespace sightline
