#pragma once

#include <cstdint>

#include "geometry/math.h"

namespace sightline {

/// The pixels whose samples something may cover, both ends included.
struct PixelRect {
    ivec2 min{0};
    ivec2 max{-1};

    bool empty() const { return min.x > max.x || min.y > max.y; }
    int64_t area() const { return int64_t{max.x - min.x + 1} * (max.y - min.y + 1); }  ///< Unless it is empty.
    PixelRect intersection(const PixelRect& other) const {
        return {glm::max(min, other.min), glm::min(max, other.max)};
    }

    /// The rectangle around both. Only this one may be empty.
    PixelRect around(const PixelRect& other) const {
        return empty() ? other : PixelRect{glm::min(min, other.min), glm::max(max, other.max)};
    }
};

}  // namespace sightline
