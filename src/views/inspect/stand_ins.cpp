#include "views/inspect/stand_ins.h"

#include <algorithm>

#include "views/debug/palette.h"
#include "views/debug/tint.h"

namespace sightline {
namespace {

/// At most three faces of a box look at the eye.
constexpr uint32_t kBoxTriangles = 6;

/// A box no wider than this many pixels looks the same as what is in it.
constexpr float kFinestPixels = 3;

/// The box around several objects is a far worse likeness than that of one, since it fills the streets between them.
constexpr float kGroupUrgency = 8;

constexpr float kAtAnyCost = std::numeric_limits<float>::infinity();

/// As shaders/tint.frag shows a light grey surface.
u8vec4 litColour(const u8vec4& tint, const vec3& normal, const vec3& toSun) {
    const float brightness = 0.45f + 0.35f * std::max(glm::dot(normal, toSun), 0.0f);
    return {glm::min(vec3(tint) * (0.45f + 0.7f * brightness), 255.0f), 255};
}

}  // namespace

bool reachesInside(const std::array<vec4, kFrustumPlanes>& planes, const Aabb& box) {
    return std::ranges::all_of(planes, [&](const vec4& plane) {
        return glm::dot(vec3(plane), box.centre()) + 0.5f * glm::dot(glm::abs(vec3(plane)), box.size()) + plane.w >= 0;
    });
}

void StandIns::choose(const CullResults& results, const View& view, const StandInRequest& request) {
    const Hierarchy hierarchy = results.hierarchy();
    results_ = &results;
    view_ = &view;
    request_ = request;
    planes_ = Space(hierarchy, view, kNone).frustumPlanes();
    upAxis_ = largestAxis(upVector(hierarchy.scene.up));
    toSun_ = view.toSun;
    spent_ = 0;
    draws_.clear();
    tags_.clear();
    boxes_.clear();

    if (!hierarchy.top.items.empty()) offer(kNone, 0, {});
    while (!heap_.empty()) {
        std::pop_heap(heap_.begin(), heap_.end());
        const Candidate next = heap_.back();
        heap_.pop_back();
        const Node& node = nodeOf(next.instance, next.node);
        const uint64_t cost = node.leaf() ? node.triangles : uint64_t{node.childCount} * kBoxTriangles;
        const bool affordable = next.urgency > kFinestPixels && spent_ + cost <= request.triangles;
        if (!affordable && next.urgency != kAtAnyCost && cost > kBoxTriangles) {
            addBox(next);
            continue;
        }
        spent_ -= kBoxTriangles;
        if (node.leaf()) addCluster(next);
        for (uint32_t child = 0; child < node.childCount; ++child)
            offer(next.instance, node.first + child, next.result);
    }
}

size_t StandIns::boxCount() const {
    return boxes_.size() / (size_t{3} * kBoxTriangles);
}

void StandIns::offer(uint32_t instance, uint32_t index, const CullResult& parent) {
    const Hierarchy hierarchy = results_->hierarchy();
    const Node& node = nodeOf(instance, index);
    const CullResult result = results_->of(instance, index, parent);
    if (!result.mixed && result.culledBy && request_.leftOut[*result.culledBy]) return;
    const Aabb box = instance == kNone ? node.box : transformed(node.box, hierarchy.world.instance(instance).transform);
    if (box.min[upAxis_] > request_.ceiling || !reachesInside(planes_, box)) return;
    if (instance == kNone && node.leaf()) {
        const Item& item = hierarchy.top.items[node.first];
        offer(item.instance, item.chunkNode, result);
        return;
    }

    const float distance = view_->orthographic ? 1 : std::max(box.distanceTo(view_->eye), view_->nearDistance);
    const float pixels = glm::length(box.size()) * view_->focal / distance;
    const bool coversDrawn = !result.culledBy && !request_.withDrawn;
    heap_.push_back(
        {coversDrawn ? kAtAnyCost : pixels * (instance == kNone ? kGroupUrgency : 1), instance, index, result});
    std::push_heap(heap_.begin(), heap_.end());
    spent_ += kBoxTriangles;
}

void StandIns::addCluster(const Candidate& candidate) {
    const Node& node = nodeOf(candidate.instance, candidate.node);
    Draw rest = wholeCluster(results_->hierarchy().world, candidate.instance, node.first);
    if (candidate.result.culledBy) {
        addDraw(rest, candidate.result.culledBy);
        return;
    }
    const TriangleMask drawn = results_->drawnOf(candidate.instance, node.first);
    if (request_.withDrawn) addDraw({rest, drawn}, std::nullopt);
    for (size_t word = 0; word < drawn.words.size(); ++word) rest.triangles.words[word] &= ~drawn.words[word];

    // The number of these follows the frame and not the budget, so they are the ones to go when it runs out.
    if (rest.triangles.any() && !request_.leftOut[results_->trimmer()] && spent_ < request_.triangles)
        addDraw(rest, results_->trimmer());
}

void StandIns::addDraw(const Draw& draw, std::optional<Stage> culledBy) {
    const bool solid = !results_->hierarchy().world.surfaceOf(draw).twoSided;
    draws_.push_back(draw);
    tags_.push_back(tintTag(resultColour(culledBy), solid && std::isfinite(request_.ceiling)));
    spent_ += draw.triangles.count();
}

/// The box is in the node's own space, and so turns with its instance.
void StandIns::addBox(const Candidate& candidate) {
    const Aabb& box = nodeOf(candidate.instance, candidate.node).box;
    const mat4x3 transform =
        candidate.instance == kNone ? mat4x3(1) : results_->hierarchy().world.instance(candidate.instance).transform;
    std::array<vec3, 8> corners;
    for (int i = 0; i < 8; ++i) {
        corners[i] = transform * vec4(box.corner(i), 1);
        corners[i][upAxis_] = std::min(corners[i][upAxis_], request_.ceiling);
    }

    const vec3 toEye = view_->orthographic ? -view_->forward : vec3(view_->eye) - (corners[0] + corners[7]) / 2.0f;
    for (int axis = 0; axis < 3; ++axis) {
        const vec3 outwards = normalizeOrZero(transform[axis]);
        const bool high = glm::dot(outwards, toEye) > 0;
        const u8vec4 colour = litColour(resultColour(candidate.result.culledBy), high ? outwards : -outwards, toSun_);
        const int first = high ? 1 << axis : 0;
        const int u = 1 << (axis + 1) % 3;
        const int v = 1 << (axis + 2) % 3;
        for (const int corner : {0, u, u + v, 0, u + v, v}) boxes_.push_back({corners[first + corner], colour});
    }
}

const Node& StandIns::nodeOf(uint32_t instance, uint32_t index) const {
    return results_->hierarchy().nodesOf(instance)[index];
}

}  // namespace sightline
