// The view taken into the coordinates that a node's box is in: the world, or one instance's chunk.
// Testing there keeps boxes tight under rotation, and right under mirroring and uneven scale.
#pragma once

#include <array>

#include "culling/pixel_rect.h"
#include "culling/view.h"
#include "spatial/world.h"

namespace sightline {

inline constexpr int kFrustumPlanes = 5;

/// A bound on the relative error of the depth that the driver interpolates across a triangle.
inline constexpr float kDepthRounding = 0x1p-18f;

/// A box on the screen, widened by the driver's snapping and rounding.
struct ScreenBox {
    vec2 min{0};  ///< In pixels; not cut to the screen.
    vec2 max{0};
    float nearestDepth = 1;    ///< Nothing in the box is drawn with a greater depth.
    bool touchesNear = false;  ///< It reaches the near plane; in perspective it is then taken to cover the screen.

    PixelRect samples(const ivec2& size) const {
        const vec2 limit(size);
        const vec2 first = glm::clamp(min - 0.5f, vec2(0), limit);
        const vec2 last = glm::clamp(max - 0.5f, vec2(-1), limit - 1.0f);
        // The plain x86-64 has no instruction for ceil() and floor(), and their stand-ins branch.
        return {ivec2(first) + ivec2(glm::lessThan(vec2(ivec2(first)), first)),
                ivec2(last) - ivec2(glm::greaterThan(vec2(ivec2(last)), last))};
    }
};

struct Space {
    /// The world's space if `instanceIndex` is kNone.
    Space(const Hierarchy& hierarchy, const View& view, uint32_t instanceIndex);

    uint32_t instance;
    uint32_t chunkIndex = kNone;
    const Chunk* chunk = nullptr;  ///< Null in the world.
    const Node* nodes;             ///< The top tree's in the world, else the chunk's.
    const mat4x3* transform;       ///< To the world.
    bool mirrored = false;
    mat4 clipFromLocal;
    vec3 eye;        ///< In this space.
    vec3 axisScale;  ///< The length in the world of each unit axis.
    float offset;    ///< From the eye to this space's origin, in the world.

    // These two are set only for an orthographic view.
    vec3 forward{0};    ///< The unit direction of every line of sight, in this space.
    vec4 alongAxis{0};  ///< Its product with (p, 1) is how far in front of the eye p is, in the world.

    /// Turns to another chunk in the same coordinates, such as the instance's levels of detail.
    void useChunk(const World& world, uint32_t index) {
        chunkIndex = index;
        chunk = &world.chunk(index);
        nodes = chunk->nodes.data();
    }

    bool inWorld() const { return instance == kNone; }

    /// Left, right, bottom, top, near, from the rows of the matrix (Gribb and Hartmann 2001). A point p is inside where
    /// dot(plane, (p, 1)) >= 0. They are not normalised.
    std::array<vec4, kFrustumPlanes> frustumPlanes() const;

    /// The rows of the matrix to (x w, y w, w), where pixel (i, j) has its sample at exactly (x, y) = (i, j).
    std::array<vec4, 3> sampleRows(const View& view) const {
        const mat4 rows = glm::transpose(clipFromLocal);
        const vec2 half = 0.5f * vec2(view.size);
        return {rows[0] * half.x + rows[3] * (half.x - 0.5f), rows[1] * half.y + rows[3] * (half.y - 0.5f), rows[3]};
    }

    /// A bound, in world units, on how far rounding moves a vertex of this box, here and in the driver together.
    float slack(const Aabb& box) const { return (glm::dot(axisScale, box.magnitude()) + offset) * 0x1p-21f; }

    /// From the eye to the nearest point of the box, in world units. Exact unless the transform shears.
    float distanceTo(const Aabb& box) const {
        return glm::length((eye - glm::clamp(eye, box.min, box.max)) * axisScale);
    }

    /// For an orthographic view: how far in front of the eye the box starts, in the world. It may be negative.
    float startOf(const Aabb& box) const {
        const vec3 least = glm::min(vec3(alongAxis) * box.min, vec3(alongAxis) * box.max);
        return least.x + least.y + least.z + alongAxis.w;
    }

    /// What boxes are sorted by, front to back.
    float sortDistance(const View& view, const Aabb& box) const {
        return view.orthographic ? startOf(box) : distanceTo(box);
    }

    Aabb worldBox(const Aabb& box) const { return inWorld() ? box : transformed(box, *transform); }

    ScreenBox project(const View& view, const Aabb& box) const;

private:
    ScreenBox projectOrthographic(const View& view, const Aabb& box) const;
};

}  // namespace sightline
