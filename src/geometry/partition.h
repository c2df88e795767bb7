// One step of top-down building: the binned surface-area heuristic (Wald 2007).
#pragma once

#include <span>

#include "geometry/aabb.h"

namespace sightline {

struct Boxed {
    Aabb box;
    uint32_t id = 0;
};

Aabb boundsOf(std::span<const Boxed> boxes);

/// The chance of a box being seen, up to a factor: its surface area, plus a little for its length so that flat and
/// thin boxes do not come free.
inline float exposure(const Aabb& box) {
    const vec3 s = box.size();
    return box.empty() ? 0 : s.x * s.y + s.y * s.z + s.z * s.x + 0.1f * glm::dot(s, s);
}

struct Cut {
    int key = -1;  ///< Along x, y or z, or by size (3), which sets a few huge things apart. -1 if nothing separates.
    float threshold = 0;
    float costRatio = 1;  ///< The cost of both parts over that of the whole.
};

/// The cheapest cut of at least two boxes, where a part costs its exposure times (its count + `overhead`).
Cut findCut(std::span<const Boxed> boxes, float overhead);

/// Reorders the boxes and returns the size of the first part. Neither part is empty.
size_t applyCut(std::span<Boxed> boxes, const Cut& cut);

}  // namespace sightline
