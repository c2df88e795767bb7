#include "culling/raster/strip.h"

#include <algorithm>

namespace sightline {
namespace {

/// A change of the scissor rectangle costs about as much as the depth test in this many tiles.
constexpr int kScissorTiles = 40;

}  // namespace

void Strip::run(Traversal& whole, const PixelRect& pixels, const RasterKernels& kernels) {
    const View& view = whole.view();
    const RasterFrame rasterFrame(view, pixels);
    const float closenessPerDepth = 1 / view.nearDistance;
    buffer_.reset(pixels);
    seams_.clear();
    frame_.clear();
    frame_.logRemovals = whole.frame().logRemovals;
    shared_.clear();
    candidates_.clear();
    boxesTested_ = 0;
    trianglesTested_ = 0;

    traversal_.begin(view, whole.filters(), frame_);
    traversal_.setCounting(pixels.min.x == 0);
    traversal_.root(stack_);
    while (!stack_.empty()) {
        const Visit visit = stack_.back();
        stack_.pop_back();
        const ScreenBox box = traversal_.project(visit);
        const PixelRect onScreen = box.samples(view.size);
        const PixelRect samples = onScreen.intersection(pixels);
        if (samples.empty()) continue;
        ++boxesTested_;
        if (!box.touchesNear && !kernels.mayShow(buffer_, samples, box.nearestDepth * closenessPerDepth)) continue;

        // What the filters remove below a node is counted by the leftmost strip that the node touches.
        traversal_.setCounting(onScreen.min.x >= pixels.min.x);
        if (!traversal_.isCluster(visit)) {
            traversal_.expand(visit, stack_);
            continue;
        }
        Draw draw = traversal_.drawOf(visit);
        // Between two levels of detail, what is drawn is not the stored triangles: it goes whole, and hides nothing.
        if (draw.transition == 0) {
            const size_t before = candidates_.size();
            trianglesTested_ += draw.triangles.count();
            kernels.rasterise(buffer_, seams_, rasterFrame, clusterOf(visit, draw), candidates_);
            if (candidates_.size() == before) continue;
            draw.triangles = {};
        }
        frame_.draws.push_back(draw);
        shared_.push_back(onScreen.min.x < pixels.min.x || onScreen.max.x > pixels.max.x ? 1 : 0);
    }

    traversal_.end();

    // The order was only roughly front to back, so a candidate may have been covered since.
    sightings_.clear();
    kernels.confirm(buffer_, candidates_, frame_.draws, sightings_);
    setGlimpsesApart(pixels);
}

void Strip::setGlimpsesApart(const PixelRect& pixels) {
    inFull_.clear();
    std::ranges::copy_if(frame_.draws, std::back_inserter(inFull_),
                         [](const Draw& draw) { return draw.triangles.any(); });

    glimpses_.clear();
    for (const Sighting& sighting : sightings_) {
        Draw& draw = frame_.draws[sighting.draw];
        draw.triangles.add(sighting.triangles);
        const ivec2 side = (sighting.pixels.max - sighting.pixels.min + 1) / DepthBuffer::kTileSide;
        const bool scissor = sighting.tiles - side.x * side.y / 2 >= kScissorTiles;
        Glimpse& glimpse = glimpses_.emplace_back(
            Glimpse{draw, scissor ? sighting.pixels.intersection(pixels) : pixels,
                    static_cast<float>(sighting.hiddenTiles) / static_cast<float>(sighting.tiles)});
        glimpse.draw.triangles = sighting.triangles;
    }
    std::ranges::sort(glimpses_, {}, &Glimpse::hiddenShare);
}

RasterCluster Strip::clusterOf(const Visit& visit, const Draw& draw) const {
    const Scene& scene = traversal_.hierarchy().scene;
    const View& view = traversal_.view();
    const Space& space = traversal_.spaceOf(visit);
    const Surface& surface = scene.surfaces[scene.clusters[draw.cluster].surface];

    const bool whole = draw.triangles == TriangleMask::firstN(scene.clusters[draw.cluster].triangleCount);
    const mat4 rows = glm::transpose(space.clipFromLocal);
    const vec2 half = 0.5f * vec2(view.size);
    return {
        .groups = quads_.groupsOf(draw.cluster),
        .only = whole ? std::nullopt : std::optional(draw.triangles),
        .rows = {rows[0] * half.x + rows[3] * (half.x - 0.5f), rows[1] * half.y + rows[3] * (half.y - 0.5f), rows[3]},
        .slack = space.slack(traversal_.nodeOf(visit).box),
        .winding = space.mirrored ? -1.0f : 1.0f,
        .twoSided = surface.showsBack(view.faces),
        .hides = surface.opaque(),
        .instance = draw.instance,
        .draw = static_cast<uint32_t>(frame_.draws.size())};
}

}  // namespace sightline
