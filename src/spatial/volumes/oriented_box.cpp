// Oriented boxes (Gottschalk, Lin and Manocha 1996, "OBBTree"): along the principal axes of what they hold, or along
// other likely axes where that is tighter, as it is for anything square.
#include "geometry/partition.h"
#include "spatial/principal_axes.h"
#include "spatial/volumes/shapes.h"

namespace sightline {
namespace {

OrientedBox along(const mat3& axes, std::span<const vec3> points, float pad) {
    Aabb local;
    for (const vec3& point : points) local.add((point - points[0]) * axes);
    return {points[0] + axes * local.centre(), axes, local.size() * 0.5f + pad};
}

/// Axes that follow the first direction, and the second as far as they can.
mat3 frameOf(const dvec3& first, const dvec3& second) {
    const dvec3 x = normalizeOrZero(first);
    const dvec3 z = glm::cross(x, normalizeOrZero(second));
    if (glm::length(z) < 1e-3) return mat3(1);
    return dmat3(x, glm::cross(glm::normalize(z), x), glm::normalize(z));
}

const OrientedBox& tighter(const OrientedBox& a, const OrientedBox& b) {
    return exposure({-b.half, b.half}) < exposure({-a.half, a.half}) ? b : a;
}

}  // namespace

OrientedBox OrientedBox::around(std::span<const vec3> points, float pad) {
    OrientedBox best = tighter(along(mat3(1), points, pad), along(principalAxes(points), points, pad));
    // The first points are the corners of a face, and one of its edges often runs the way that the whole thing does.
    for (size_t i = 0; i < 3 && points.size() >= 3; ++i) {
        const mat3 axes = frameOf(points[(i + 1) % 3] - points[i], points[(i + 2) % 3] - points[i]);
        best = tighter(best, along(axes, points, pad));
    }
    return best;
}

OrientedBox OrientedBox::enclosing(std::span<const OrientedBox> parts, const Aabb& box, float pad) {
    std::vector<vec3> points;
    points.reserve(parts.size() * 8);
    for (const OrientedBox& part : parts) {
        for (int i = 0; i < 8; ++i) points.push_back(part.corner(i));
    }
    return tighter(aligned(box.grown(pad)),
                   tighter(along(parts[0].axes, points, pad), along(principalAxes(points), points, pad)));
}

OrientedBox OrientedBox::placed(const mat4x3& transform, float pad) const {
    std::array<vec3, 8> points{};
    for (int i = 0; i < 8; ++i) points[i] = transform * vec4(corner(i), 1);
    return along(frameOf(mat3(transform) * axes[0], mat3(transform) * axes[1]), points, pad);
}

bool OrientedBox::addFront(const FrontRequest& request, std::vector<vec3>& corners) const {
    OrientedBox grown = *this;
    for (int axis = 0; axis < 3; ++axis) grown.half[axis] += request.marginAlong(axes[axis]);
    const vec3 eye = (request.eye - centre) * axes;
    if (Aabb{-grown.half, grown.half}.distanceTo(eye) <= request.clearance) return false;
    for (int axis = 0; axis < 3; ++axis) {
        if (std::abs(eye[axis]) <= grown.half[axis]) continue;
        const int side = eye[axis] > 0 ? 1 << axis : 0;
        const int u = 1 << (axis + 1) % 3;
        const int v = 1 << (axis + 2) % 3;
        for (const int index : {0, u, u | v, 0, u | v, v}) corners.push_back(grown.corner(side | index));
    }
    return true;
}

}  // namespace sightline
