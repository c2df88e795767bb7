#include "measure/draws_at_pixels.h"

#include <algorithm>

namespace sightline {
namespace {

/// Each node hands on to its children only the pixels that it reaches itself.
void emitWhatReaches(Traversal& traversal, const Visit& visit, std::span<ivec2> pixels, const FrameCapture& capture) {
    const ScreenBox box = traversal.project(visit);
    const auto missed = std::partition(pixels.begin(), pixels.end(), [&](const ivec2& pixel) {
        const vec2 centre = vec2(pixel) + 0.5f;
        return glm::clamp(centre, box.min - 1.0f, box.max + 1.0f) == centre &&
               box.nearestDepth >= capture.depthAt(pixel);
    });
    pixels = {pixels.begin(), missed};
    if (pixels.empty()) return;
    if (traversal.isCluster(visit)) return traversal.emit(visit);

    std::vector<Visit> children;
    traversal.expand(visit, children);
    for (const Visit& child : children) emitWhatReaches(traversal, child, pixels, capture);
}

}  // namespace

std::vector<Draw> drawsAtPixels(std::vector<ivec2> pixels, const FrameCapture& capture, LoadedScene& loaded,
                                const View& view) {
    Frame frame;
    Traversal traversal(loaded.hierarchy());
    traversal.begin(view, {}, frame);
    std::vector<Visit> roots;
    traversal.root(roots);
    for (const Visit& root : roots) emitWhatReaches(traversal, root, pixels, capture);
    return std::move(frame.draws);
}

}  // namespace sightline
