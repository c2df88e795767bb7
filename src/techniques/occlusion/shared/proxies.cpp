#include "techniques/occlusion/shared/proxies.h"

#include "spatial/volumes.h"

namespace sightline {
namespace {

/// In the world: how far snapping and rounding can move the surface of something in the box, towards the eye or aside.
/// The proxy's corners lie in `reach`. Only the rounding of their transform grows with that: along the rays that meet
/// the box, the proxy is the nearer.
float roundingMargin(const View& view, const Space& space, const Aabb& box, const Aabb& reach) {
    if (view.orthographic) {
        return 2 * (view.precision.subPixelStep / view.focal +
                    (kDepthRounding + view.precision.depthStep) / view.depthPerUnit + space.slack(reach));
    }
    const float farthest = glm::length(glm::max(box.max - space.eye, space.eye - box.min) * space.axisScale);
    const float snap = 2 * view.precision.subPixelStep / view.focal;
    const float depth = 2 * (kDepthRounding + view.precision.depthStep * farthest / view.nearDistance);
    return (snap + depth) * farthest + 2 * space.slack(reach);
}

}  // namespace

void Proxies::clear() {
    corners_.clear();
    ends_.clear();
}

bool Proxies::add(const Traversal& traversal, const Visit& visit) {
    const View& view = traversal.view();
    const Space& space = traversal.spaceOf(visit);
    const Volumes* volumes = traversal.hierarchy().top.volumes.get();
    // Between two levels of detail, only its box is sure to hold a node. The other volumes need an eye at a point.
    const bool added = volumes != nullptr && visit.transition == 0 && !view.orthographic
                           ? addVolume(view, space, *volumes, visit.node)
                           : addBox(view, space, space.nodes[visit.node].box);
    if (added) ends_.push_back(static_cast<uint32_t>(corners_.size()));
    return added;
}

bool Proxies::add(const View& view, const Space& space, const Aabb& box) {
    const bool added = addBox(view, space, box);
    if (added) ends_.push_back(static_cast<uint32_t>(corners_.size()));
    return added;
}

void Proxies::removeLast() {
    ends_.pop_back();
    corners_.resize(ends_.empty() ? 0 : ends_.back());
}

bool Proxies::addBox(const View& view, const Space& space, const Aabb& tight) {
    const Aabb box = tight.grown(roundingMargin(view, space, tight, tight) / space.axisScale);
    const bool mayBeCut =
        view.orthographic ? space.project(view, box).touchesNear : space.distanceTo(box) <= 2 * view.nearRadius;
    if (mayBeCut) return false;

    std::array<vec3, 8> corners{};
    const mat3 linear(*space.transform);
    const vec3 fromEye = dvec3((*space.transform)[3]) - view.eye;
    for (int i = 0; i < 8; ++i) corners[i] = linear * box.corner(i) + fromEye;

    for (int axis = 0; axis < 3; ++axis) {
        const bool seesLow = view.orthographic ? space.forward[axis] > 0 : space.eye[axis] < box.min[axis];
        const bool seesHigh = view.orthographic ? space.forward[axis] < 0 : space.eye[axis] > box.max[axis];
        if (!seesLow && !seesHigh) continue;
        const int side = seesHigh ? 1 << axis : 0;
        const int u = 1 << (axis + 1) % 3;
        const int v = 1 << (axis + 2) % 3;
        for (const int corner : {0, u, u | v, 0, u | v, v}) corners_.push_back(corners[side | corner]);
    }
    return true;
}

/// The proxy is made in the node's own space, where mirroring cannot be seen.
bool Proxies::addVolume(const View& view, const Space& space, const Volumes& volumes, uint32_t node) {
    const Aabb& box = space.nodes[node].box;
    const Aabb aroundVolume = box.grown(glm::length(box.size()) / 2);
    const FrontRequest request{space.eye, roundingMargin(view, space, box, aroundVolume) / space.axisScale,
                               2 * view.nearRadius / minComponent(space.axisScale)};
    const size_t first = corners_.size();
    if (!volumes.withShapes(space.chunkIndex,
                            [&](const auto& shapes) { return shapes[node].addFront(request, corners_); }))
        return false;

    const mat3 linear(*space.transform);
    const vec3 fromEye = dvec3((*space.transform)[3]) - view.eye;
    for (vec3& corner : std::span(corners_).subspan(first)) corner = linear * corner + fromEye;
    return true;
}

void Proxies::beginDrawing() {
    firstInBuffer_ = buffer_.write(corners_);
    program_.use();
    glBindVertexArray(vertexArray_);
    glBindBuffer(GL_ARRAY_BUFFER, buffer_);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(vec3), nullptr);
    glDisable(GL_CULL_FACE);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    glDepthMask(GL_FALSE);
    glDepthFunc(GL_GEQUAL);
}

void Proxies::draw(size_t first, size_t count) const {
    const uint32_t start = first == 0 ? 0 : ends_[first - 1];
    glDrawArrays(GL_TRIANGLES, static_cast<GLint>(firstInBuffer_ + start),
                 static_cast<GLsizei>(ends_[first + count - 1] - start));
}

void Proxies::endDrawing() {
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_TRUE);
    glDepthFunc(GL_GREATER);
}

}  // namespace sightline
