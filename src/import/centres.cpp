#include "import/centres.h"

#include <algorithm>

#include "import/file_limits.h"

namespace sightline {

bool isUsable(const dvec3& point) {
    return std::abs(point.x) < kMaxCoordinate && std::abs(point.y) < kMaxCoordinate &&
           std::abs(point.z) < kMaxCoordinate;
}

void Extent::add(const dvec3& point) {
    if (!isUsable(point)) return;
    min = glm::min(min, point);
    max = glm::max(max, point);
}

dvec3 Centres::choose(const Extent& extent) {
    // Files list neighbours together, so looking further back would only make the time quadratic.
    constexpr size_t kRemembered = 64;
    // Nearer than this to the origin, moving a mesh gains nothing that could be seen.
    constexpr double kNear = 256;
    if (extent.empty()) return dvec3(0);

    // A mesh larger than the reach is no better off with a centre of its own.
    const double size = maxComponent(extent.max - extent.min);
    for (const dvec3& centre : given_) {
        if (extent.reachFrom(centre) <= std::max(kReach, size)) return centre;
    }
    const bool nearOrigin = extent.reachFrom(dvec3(0)) <= std::max(kNear, size);
    if (given_.size() == kRemembered) given_.erase(given_.begin());
    return given_.emplace_back(nearOrigin ? dvec3(0) : glm::round((extent.min + extent.max) / 2.0));
}

}  // namespace sightline
