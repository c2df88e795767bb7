// Detail (or contribution) culling: a node is judged by the rectangle that its box covers on the screen.
#include "techniques/detail/detail.h"

namespace sightline {
namespace {

bool sameView(const Camera& a, const Camera& b) {
    return a.position == b.position && a.rotation == b.rotation && a.fovDegrees == b.fovDegrees &&
           a.orthographicHeight == b.orthographicHeight;
}

}  // namespace

bool DetailFilter::begin(const View& view) {
    view_ = &view;
    const bool moving = lastCamera_ && !sameView(*lastCamera_, view.camera);
    pixels_ = moving || !onlyMoving_ ? threshold_ : 0;
    lastCamera_ = view.camera;
    return true;
}

std::string DetailFilter::status() const {
    return pixels_ < threshold_ ? "The camera stands still, so only what covers no sample is skipped." : "";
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

}  // namespace sightline
