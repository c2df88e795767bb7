#include "techniques/frustum/motion_coherency.h"

#include <algorithm>
#include <utility>

#include "base/relaxed.h"

namespace sightline {
namespace {

/// A translation leaves the frustum's edges exactly in the old planes, which rounding must not count as outside. It is
/// far less than the margin by which a node is rejected.
constexpr double kInPlane = 1e-9;

constexpr uint32_t kLastFrame = kNone / 8;

std::array<Plane, kFrustumPlanes> worldPlanes(const View& view) {
    const dmat4 rows = glm::transpose(view.clipFromRelative);
    const std::array<dvec4, kFrustumPlanes> relative = {rows[3] + rows[0], rows[3] - rows[0], rows[3] + rows[1],
                                                        rows[3] - rows[1], rows[3] - rows[2]};
    std::array<Plane, kFrustumPlanes> planes;
    for (int i = 0; i < kFrustumPlanes; ++i) {
        const dvec4 unit = relative[i] / glm::length(dvec3(relative[i]));
        planes[i] = Plane::through(view.eye, dvec3(unit)).loosened(unit.w);
    }
    return planes;
}

}  // namespace

void MotionMemory::update(const Hierarchy& hierarchy) {
    if (frame_ + 1 >= kLastFrame) *this = {};
    top_.resize(hierarchy.top.nodes.size());
    chunks_.update(hierarchy, [](const Chunk& chunk) { return std::vector<Record>(chunk.nodes.size()); });
    if (std::exchange(revision_, hierarchy.world.revision()) != hierarchy.world.revision())
        firstValidFrame_ = frame_ + 1;
}

void MotionMemory::begin(const View& view) {
    ++frame_;
    past_[frame_ % kFrames].planes = worldPlanes(view);

    // The frustum is all that lies along its four edges from the near rectangle onwards.
    const std::array<dvec3, 4> corners = view.nearCorners();
    std::array<dvec3, 4> edges{};
    for (size_t i = 0; i < 4; ++i)
        edges[i] = view.orthographic ? view.camera.forward() : glm::normalize(corners[i] - view.eye);
    for (PastFrame& past : past_) {
        past.stillBounding = 0;
        for (int index = 0; index < kFrustumPlanes; ++index) {
            const Plane& plane = past.planes[index];
            bool bounding = true;
            for (size_t i = 0; i < 4; ++i) {
                bounding = bounding && plane.distance(corners[i]) >= -kInPlane * view.nearDistance &&
                           glm::dot(plane.normal, edges[i]) >= -kInPlane;
            }
            if (bounding) past.stillBounding |= static_cast<uint8_t>(1 << index);
        }
    }
}

bool MotionMemory::stillOutside(const Space& space, uint32_t node) const {
    const Record record = loadRelaxed(recordOf(space, node));
    const uint32_t frame = record.frameAndPlane / 8;
    return frame >= firstValidFrame_ && record.instance == space.instance && frame_ - frame < kFrames &&
           (past_[frame % kFrames].stillBounding >> record.frameAndPlane % 8 & 1) != 0;
}

void MotionMemory::noteOutside(const Space& space, uint32_t node, int plane) const {
    storeRelaxed(recordOf(space, node), {space.instance, 8 * frame_ + plane});
}

}  // namespace sightline
