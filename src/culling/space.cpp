#include "culling/space.h"

#include <algorithm>

namespace sightline {
namespace {

const mat4x3 kIdentity(1);

/// One SIMD register on every processor. With glm's vec4, compilers mostly take the floats one by one.
using Four = float __attribute__((vector_size(16)));

Four lesser(Four a, Four b) {
    return a < b ? a : b;
}

}  // namespace

Space::Space(const Hierarchy& hierarchy, const View& view, uint32_t instanceIndex)
    : instance(instanceIndex),
      nodes(hierarchy.top.nodes.data()),
      transform(inWorld() ? &kIdentity : &hierarchy.world.instance(instance).transform),
      mirrored(!inWorld() && hierarchy.world.instance(instance).mirrored != 0) {
    if (!inWorld()) useChunk(hierarchy.world, hierarchy.world.instance(instance).chunk);
    const dmat3 linear = mat3(*transform);
    const dvec3 fromEye = dvec3((*transform)[3]) - view.eye;
    for (int axis = 0; axis < 3; ++axis) {
        clipFromLocal[axis] = view.clipFromRelative * dvec4(linear[axis], 0);
        axisScale[axis] = glm::length((*transform)[axis]);
    }
    clipFromLocal[3] = view.clipFromRelative * dvec4(fromEye, 1);
    eye = glm::inverse(linear) * -fromEye;
    offset = glm::length(vec3(fromEye));
    if (!view.orthographic) return;
    const dvec3 axis = view.camera.forward();
    forward = glm::normalize(glm::inverse(linear) * axis);
    alongAxis = dvec4(axis * linear, glm::dot(axis, fromEye));
}

std::array<vec4, kFrustumPlanes> Space::frustumPlanes() const {
    const mat4 rows = glm::transpose(clipFromLocal);
    return {rows[3] + rows[0], rows[3] - rows[0], rows[3] + rows[1], rows[3] - rows[1], rows[3] - rows[2]};
}

ScreenBox Space::project(const View& view, const Aabb& box) const {
    if (view.orthographic) return projectOrthographic(view, box);

    // Each of x, y and w is held for four corners at once, low z then high z.
    const Four xs = {box.min.x, box.max.x, box.min.x, box.max.x};
    const Four ys = {box.min.y, box.min.y, box.max.y, box.max.y};
    const auto corners = [&](int row) {
        const Four across = xs * clipFromLocal[0][row] + ys * clipFromLocal[1][row];
        return std::pair(across + (box.min.z * clipFromLocal[2][row] + clipFromLocal[3][row]),
                         across + (box.max.z * clipFromLocal[2][row] + clipFromLocal[3][row]));
    };

    const auto [wLow, wHigh] = corners(3);
    const float error = slack(box);
    const Four ws = lesser(wLow, wHigh);
    const float nearestW = std::min(std::min(ws[0], ws[1]), std::min(ws[2], ws[3])) - error;
    if (nearestW <= view.nearDistance) return {vec2(0), vec2(view.size), 1, true};

    const Four inverseLow = 1.0f / wLow;
    const Four inverseHigh = 1.0f / wHigh;
    const float inverseNearest = 1 / nearestW;
    const float margin = view.precision.subPixelStep + error * view.pixelsPerUnitError() * inverseNearest;

    // The least of some corners and the least of their negatives, each twice.
    const auto extremes = [&](int axis) {
        const auto [low, high] = corners(axis);
        const Four least = lesser(low * inverseLow, high * inverseHigh);
        const Four negatives = lesser(low * -inverseLow, high * -inverseHigh);
        return lesser(__builtin_shufflevector(least, negatives, 0, 1, 4, 5),
                      __builtin_shufflevector(least, negatives, 2, 3, 6, 7));
    };
    const Four x = extremes(0);
    const Four y = extremes(1);
    const Four least = lesser(__builtin_shufflevector(x, y, 0, 2, 4, 6), __builtin_shufflevector(x, y, 1, 3, 5, 7));
    const vec2 half = 0.5f * vec2(view.size);
    ScreenBox result{(1.0f + vec2(least[0], least[2])) * half - margin,
                     (1.0f - vec2(least[1], least[3])) * half + margin};
    result.nearestDepth = view.nearDistance * inverseNearest * (1 + kDepthRounding) + view.precision.depthStep;
    return result;
}

ScreenBox Space::projectOrthographic(const View& view, const Aabb& box) const {
    vec4 low = clipFromLocal[3];
    vec4 high = low;
    for (int axis = 0; axis < 3; ++axis) {
        low += glm::min(clipFromLocal[axis] * box.min[axis], clipFromLocal[axis] * box.max[axis]);
        high += glm::max(clipFromLocal[axis] * box.min[axis], clipFromLocal[axis] * box.max[axis]);
    }
    const float error = slack(box);
    const vec2 half = 0.5f * vec2(view.size);
    const float margin = view.precision.subPixelStep + error * view.pixelsPerUnitError() + 0x1p-21f * (half.x + half.y);
    // The near plane leaves the rectangle as it is, so only the depth is cut to it.
    const float nearest = high.z + error * view.depthPerUnit + kDepthRounding + view.precision.depthStep;
    return {(vec2(low) + 1.0f) * half - margin, (vec2(high) + 1.0f) * half + margin, std::min(nearest, 1.0f),
            nearest >= 1};
}

}  // namespace sightline
