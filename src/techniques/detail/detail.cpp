// Detail (or contribution) culling: a node is judged by the rectangle that its box covers on the screen.
#include "techniques/detail/detail.h"

#include "techniques/detail/small_triangles.h"

namespace sightline {
namespace {

/// Where a cluster has more pixels than this for each triangle, few of them miss the samples.
constexpr float kMostPixelsEachTriangle = 400;

bool sameView(const Camera& a, const Camera& b) {
    return a.position == b.position && a.rotation == b.rotation && a.fovDegrees == b.fovDegrees &&
           a.orthographicHeight == b.orthographicHeight;
}

}  // namespace

bool DetailFilter::begin(const View& view) {
    view_ = &view;
    const bool moving = lastCamera_ && !sameView(*lastCamera_, view.camera);
    pixels_ = moving || !options_.onlyMoving ? options_.pixels : 0;
    lastCamera_ = view.camera;
    return true;
}

std::string DetailFilter::status() const {
    return pixels_ < options_.pixels ? "The camera stands still, so only what covers no sample is skipped." : "";
}

void DetailFilter::test(const Space& space, std::span<Visit> visits, std::span<Verdict> verdicts,
                        Counts& /*counts*/) const {
    for (size_t i = 0; i < visits.size(); ++i) {
        const ScreenBox box = space.project(*view_, space.nodes[visits[i].node].box);
        if (box.touchesNear) continue;
        // Samples are counted as if the screen had no edge: what lies beside it is for the frustum to remove.
        const bool betweenSamples = glm::any(glm::greaterThan(glm::ceil(box.min - 0.5f), glm::floor(box.max - 0.5f)));
        const vec2 size = box.max - box.min;
        if (betweenSamples || size.x * size.y < pixels_) verdicts[i] = Verdict::Remove;
    }
}

void DetailFilter::trim(const Space& space, uint32_t cluster, TriangleMask& triangles) const {
    const Cluster& own = space.chunk->clusters[cluster];
    const ScreenBox box = space.project(*view_, own.box);
    const vec2 extent = box.max - box.min;
    const vec2 screen(view_->size);
    const float mostPixels = kMostPixelsEachTriangle * static_cast<float>(own.triangleCount);
    if (box.touchesNear || extent.x * extent.y > mostPixels) return;
    // Rounding grows with the distance from the screen's centre. The margin allows for twice that of its edges.
    if (glm::any(glm::lessThan(box.min, -0.5f * screen)) || glm::any(glm::greaterThan(box.max, 1.5f * screen))) return;

    const float inverseW = view_->orthographic ? 1 : box.nearestDepth / view_->nearDistance;
    const float margin = view_->precision.subPixelStep + 0x1p-21f * (screen.x + screen.y) +
                         2 * space.slack(own.box) * view_->pixelsPerUnitError() * inverseW;
    triangles.keepOnly(trianglesNearSamples(*space.chunk, own, {space.sampleRows(*view_), margin}));
}

}  // namespace sightline
