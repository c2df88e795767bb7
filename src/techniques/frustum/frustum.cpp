// Hierarchical frustum culling, with the savings of Assarsson and Möller 2000, "Optimized View Frustum Culling
// Algorithms for Bounding Boxes". Up to eight sibling boxes meet a plane at once; lone boxes and other volumes go one
// by one.
#include "techniques/frustum/frustum.h"

#include <utility>

#include "base/relaxed.h"
#include "spatial/volumes.h"
#include "techniques/frustum/kernel.h"
#include "techniques/frustum/report.h"

namespace sightline {
namespace {

constexpr uint8_t kAllPlanes = (1 << kFrustumPlanes) - 1;

/// Fewer boxes than this are tested sooner than they are packed into a batch.
constexpr size_t kLeastBatch = 3;

/// Space::frustumPlanes()[index]. With masking most nodes meet only one or two, so the rest are not worked out.
vec4 planeOf(const Space& space, int index) {
    const mat4& m = space.clipFromLocal;
    const int row = index / 2;
    const float sign = index == 0 || index == 2 ? 1.0f : -1.0f;
    return vec4(m[0][3], m[1][3], m[2][3], m[3][3]) + sign * vec4(m[0][row], m[1][row], m[2][row], m[3][row]);
}

/// The distances of the box's two corners along the plane's normal. The greater is rounded up.
Interval reachOfBox(const Aabb& box, const vec4& plane) {
    const vec3 low = vec3(plane) * box.min;
    const vec3 high = vec3(plane) * box.max;
    const auto sum = [](const vec3& v) { return v.x + v.y + v.z; };
    const float magnitude = std::abs(plane.w) + sum(glm::max(glm::abs(low), glm::abs(high)));
    return {plane.w + sum(glm::min(low, high)), plane.w + sum(glm::max(low, high)) + magnitude * kPlaneRounding};
}

template <typename Shape>
Interval reachOfShape(const Shape& shape, const Aabb& box, const vec4& plane) {
    const Interval extent = shape.extent(vec3(plane));
    // A volume may be a few times as large as its box, along any axis.
    const float magnitude = std::abs(plane.w) + 4 * maxComponent(glm::abs(vec3(plane))) * maxComponent(box.magnitude());
    return {plane.w + extent.min, plane.w + extent.max + magnitude * kPlaneRounding};
}

uint8_t loadHint(uint8_t& hint) {
    return loadRelaxed(hint);
}

/// Writing only what has changed keeps the threads from taking the cache line from each other.
void storeHint(uint8_t& hint, uint8_t value) {
    if (loadHint(hint) != value) storeRelaxed(hint, value);
}

Verdict verdictOf(uint8_t outside, uint8_t crossed) {
    return outside != 0 ? Verdict::Remove : crossed == 0 ? Verdict::KeepAll : Verdict::Keep;
}

}  // namespace

FrustumFilter::FrustumFilter(const Hierarchy& hierarchy, const FrustumOptions& options)
    : hierarchy_(hierarchy), options_(options) {
    if (options.motionCoherency) motion_.emplace();
    update();
}

void FrustumFilter::update() {
    topHints_.resize(hierarchy_.top.nodes.size());
    chunkHints_.update(hierarchy_, [](const Chunk& chunk) { return std::vector<uint8_t>(chunk.nodes.size()); });
    if (motion_) motion_->update(hierarchy_);
}

bool FrustumFilter::begin(const View& view) {
    viewBefore_ = std::exchange(view_, view);
    if (motion_) motion_->begin(view);
    return true;
}

template <typename Reach>
void FrustumFilter::testOneByOne(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                                 Counts& counts, const Reach& reach) const {
    uint8_t* hints = space.inWorld() ? topHints_.data() : chunkHints_[space.chunkIndex].data();
    for (size_t i = 0; i < visits.size(); ++i) {
        const uint32_t node = visits[i].node;
        if (motion_ && motion_->stillOutside(space, node)) {
            verdicts[i] = Verdict::Remove;
            continue;
        }
        const uint32_t hint = options_.planeCoherency ? loadHint(hints[node]) : 0;
        uint8_t outside = 0;
        uint8_t crossed = 0;
        for (uint32_t left = options_.masking ? visits[i].planes : kAllPlanes; left != 0 && outside == 0;) {
            const int plane = std::countr_zero((left & hint) != 0 ? hint : left);
            const auto bit = static_cast<uint8_t>(1 << plane);
            const Interval distances = reach(node, planeOf(space, plane));
            if (distances.max < 0) outside = bit;
            if (distances.min < 0) crossed |= bit;
            left &= ~bit;
            ++counts.planeTests;
        }
        visits[i].planes = crossed;
        verdicts[i] = verdictOf(outside, crossed);
        if (options_.planeCoherency) storeHint(hints[node], outside);
        if (motion_ && outside != 0) motion_->noteOutside(space, node, std::countr_zero(outside));
    }
}

void FrustumFilter::testBoxBatches(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                                   Counts& counts) const {
    uint8_t* hints = space.inWorld() ? topHints_.data() : chunkHints_[space.chunkIndex].data();
    BoxBatch batch;
    batch.planes = options_.masking ? visits[0].planes : kAllPlanes;
    std::array<vec4, kFrustumPlanes> planes{};
    for (uint32_t left = batch.planes; left != 0; left &= left - 1)
        planes[std::countr_zero(left)] = planeOf(space, std::countr_zero(left));

    for (size_t next = 0; next < visits.size();) {
        std::array<size_t, kBoxBatch> places{};
        batch.count = 0;
        for (; next < visits.size() && batch.count < kBoxBatch; ++next) {
            const uint32_t node = visits[next].node;
            if (motion_ && motion_->stillOutside(space, node)) {
                verdicts[next] = Verdict::Remove;
                continue;
            }
            // In a batch a box would meet every plane that its siblings need, so it meets its hinted one alone.
            if (const uint32_t hint = options_.planeCoherency ? loadHint(hints[node]) & batch.planes : 0) {
                const int plane = std::countr_zero(hint);
                ++counts.planeTests;
                if (reachOfBox(space.nodes[node].box, planes[plane]).max < 0) {
                    verdicts[next] = Verdict::Remove;
                    if (motion_) motion_->noteOutside(space, node, plane);
                    continue;
                }
            }
            places[batch.count] = next;
            batch.add(space.nodes[node].box);
        }

        const BatchAnswer answer = testAgainstPlanes(planes, batch);
        counts.planeTests += answer.planeTests;
        for (size_t i = 0; i < batch.count; ++i) {
            Visit& visit = visits[places[i]];
            const uint8_t outside = planesOfBox(answer.outside, i);
            visit.planes = planesOfBox(answer.crossing, i);
            verdicts[places[i]] = verdictOf(outside, visit.planes);
            if (options_.planeCoherency) storeHint(hints[visit.node], outside);
            if (motion_ && outside != 0) motion_->noteOutside(space, visit.node, std::countr_zero(outside));
        }
    }
}

void FrustumFilter::test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                         Counts& counts) const {
    if (const Volumes* volumes = hierarchy_.top.volumes.get()) {
        volumes->withShapes(space.chunkIndex, [&](const auto& shapes) {
            testOneByOne(space, visits, verdicts, counts, [&](uint32_t node, const vec4& plane) {
                return reachOfShape(shapes[node], space.nodes[node].box, plane);
            });
        });
    } else if (visits.size() < kLeastBatch) {
        testOneByOne(space, visits, verdicts, counts,
                     [&](uint32_t node, const vec4& plane) { return reachOfBox(space.nodes[node].box, plane); });
    } else {
        testBoxBatches(space, visits, verdicts, counts);
    }
}

std::vector<Figure> FrustumFilter::figures() const {
    return view_ ? frustumFigures(hierarchy_, options_, viewBefore_.value_or(*view_), *view_) : std::vector<Figure>();
}

std::vector<std::string> FrustumFilter::sketchNames() const {
    return {"Bounding volumes"};
}

void FrustumFilter::sketch(std::string_view /*name*/, SketchLayer& layer) const {
    if (view_) sketchVolumes(hierarchy_, *view_, layer);
}

}  // namespace sightline
