#include "techniques/occlusion/raster/strip.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/prefetch.h"
#include "culling/section_filter.h"

namespace sightline {
namespace {

/// A change of the scissor rectangle costs about as much as the depth test in this many tiles.
constexpr int kScissorTiles = 40;

/// A node is small if the screen has room for this many.
constexpr int kSmallNodesEachScreen = 64;

/// The depth of a box that reaches the near plane. Nothing hides it.
constexpr float kTouchesNear = std::numeric_limits<float>::infinity();

// Each layer of advanceByLayers() ends at least this many times farther than the last. They start at this many times
// the near plane's distance.
constexpr float kLayerRatio = 1.25f;
constexpr float kFirstLayer = 40;

/// A read-back waits for the driver. It pays once the cut-outs' rectangles add up to this many times the strip, and
/// while this many triangles are left to be hidden.
constexpr double kLeastCutOutCover = 0.3;
constexpr uint64_t kLeastWaitingTriangles = 20'000;

/// A frame's first wait is the dearest, so one tree in a narrow strip must not bring it about.
constexpr double kLeastFirstScreens = 0.25;

}  // namespace

void Strip::begin(Traversal& whole, const PixelRect& pixels, std::span<DepthBuffer::Block> room) {
    buffer_.reset(pixels, room);
    seams_.clear();
    frame_.clear();
    frame_.logRemovals = whole.frame().logRemovals;
    frame_.steps = whole.frame().steps;
    frame_.timeStages = whole.frame().timeStages;
    shared_.clear();
    candidates_.clear();
    boxesTested_ = 0;
    trianglesTested_ = 0;
    confirmed_ = 0;
    layerEnd_ = kFirstLayer * whole.view().nearDistance;
    depths_ = {};

    traversal_.begin(whole.view(), whole.tests(), frame_);
    traversal_.setCounting(pixels.min.x == 0);
    waiting_.clear();
    traversal_.root(children_);
    stackChildren();
    queueStacked(0);
}

void Strip::readBack(DrawQueue& output) {
    constexpr int kSide = DepthBuffer::kTileSide;
    cutOutBounds_ = buffer_.pixels.intersection({cutOutBounds_.min & -kSide, cutOutBounds_.max | (kSide - 1)});
    depths_ = output.readDepth(cutOutBounds_);
}

void Strip::cull(const RasterKernels& kernels, bool readsBack) {
    if (!depths_.empty()) {
        const View& view = traversal_.view();
        const float scale = RasterFrame(view, buffer_.pixels).inverseDepthScale * (1 - 0x1p-21f);
        kernels.takeIn(buffer_, cutOutBounds_, std::exchange(depths_, {}), view.size.x, scale);
    }
    cutOutPixels_ = 0;
    cutOutBounds_ = {};
    if (!readsBack || !advanceByLayers(kernels)) advance(std::numeric_limits<float>::infinity(), kernels);
    if (finished()) traversal_.end();
    confirm(kernels);
}

/// Only the driver knows where a leaf's texture lets it hide something. So the view is taken in layers by distance.
/// True once those hold enough cut-outs for a read-back, and false if too little is left for them to hide.
bool Strip::advanceByLayers(const RasterKernels& kernels) {
    const ivec2 screen = traversal_.view().size;
    double leastPixels = kLeastCutOutCover * static_cast<double>(buffer_.pixels.area());
    if (confirmed_ == 0) leastPixels = std::max(leastPixels, kLeastFirstScreens * screen.x * screen.y);
    while (trianglesWaiting() >= kLeastWaitingTriangles) {
        if (static_cast<double>(cutOutPixels_) >= leastPixels) return true;
        layerEnd_ = kLayerRatio * std::max(layerEnd_, waiting_.nearest().distance);
        advance(layerEnd_, kernels);
    }
    return false;
}

/// Goes through all that begins within this distance.
///
/// Large nodes wait in one queue, nearest first: depth first, the far side of a node that holds the eye would come
/// before the wall next to it. Below a small node that order is worth less than a warm cache.
void Strip::advance(float distance, const RasterKernels& kernels) {
    const RasterFrame rasterFrame(traversal_.view(), buffer_.pixels);
    // A distance that is no number counts as near, or the strip would never finish.
    while (!waiting_.empty() && !std::isgreater(waiting_.nearest().distance, distance)) {
        reach(waiting_.nearest().distance, kernels);
        stack_.assign(1, waiting_.pop());
        while (!stack_.empty()) {
            const Projected visit = stack_.back();
            stack_.pop_back();
            if (visit.distance > distance) {
                waiting_.push(visit);
            } else {
                take(visit, rasterFrame, kernels);
            }
        }
    }
}

void Strip::reach(float distance, const RasterKernels& kernels) {
    candidates_.reached = distance;
    if (candidates_.anyDue()) kernels.fillDue(buffer_, seams_, candidates_);
}

/// Moves the children that may cover a sample of the strip to the stack, and fetches what is read first of each.
void Strip::stackChildren() {
    for (const Visit& child : children_) {
        const ScreenBox box = traversal_.project(child);
        const PixelRect onScreen = box.samples(traversal_.view().size);
        if (onScreen.intersection(buffer_.pixels).empty()) continue;
        stack_.push_back({child, onScreen, box.touchesNear ? kTouchesNear : box.nearestDepth});

        const Space& space = traversal_.spaceOf(child);
        if (const Node& node = space.nodes[child.node]; node.leaf()) {
            prefetch(&space.chunk->clusters[node.first].surface);
        } else {
            prefetch(&space.nodes[node.first]);
        }
    }
    children_.clear();
}

/// Moves the stack's nodes from `first` on to the queue.
void Strip::queueStacked(size_t first) {
    for (const Projected& visit : std::span(stack_).subspan(first)) waiting_.push(visit);
    stack_.resize(first);
}

/// Tests a node's box, and then opens it or rasterises it.
void Strip::take(const Projected& visit, const RasterFrame& rasterFrame, const RasterKernels& kernels) {
    const ivec2 screen = traversal_.view().size;
    const PixelRect& pixels = buffer_.pixels;
    const PixelRect& onScreen = visit.onScreen;
    const PixelRect samples = onScreen.intersection(pixels);
    ++boxesTested_;
    const float nearest = visit.nearestDepth * rasterFrame.inverseDepthScale;
    if (visit.nearestDepth != kTouchesNear && !kernels.mayShow(buffer_, samples, nearest)) {
        traversal_.logStep(visit, CullStep::Outcome::Culled,
                           "Its box is behind the CPU's depth buffer at every sample.");
        return;
    }
    traversal_.explainNext("Its box is in front of the CPU's depth buffer at some sample.");

    // What the filters remove below a node is counted by the leftmost strip that the node touches.
    traversal_.setCounting(onScreen.min.x >= pixels.min.x);
    if (!traversal_.isCluster(visit)) {
        const size_t first = stack_.size();
        traversal_.expand(visit, children_);
        stackChildren();
        if (samples.area() >= int64_t{screen.x} * screen.y / kSmallNodesEachScreen) queueStacked(first);
        return;
    }
    Draw draw = traversal_.drawOf(visit);
    // Between two levels of detail, what is drawn is not the stored triangles: it goes whole, and hides nothing.
    if (draw.transition == 0) {
        const size_t before = candidates_.size();
        const TriangleMask crossed = takeCutTriangles(visit, draw);
        trianglesTested_ += draw.triangles.count();
        if (draw.triangles.any())
            kernels.rasterise(buffer_, seams_, rasterFrame, clusterOf(visit, draw, samples, nearest), candidates_);
        if (candidates_.size() == before && !crossed.any()) return;
        draw.triangles = crossed;
        if (traversal_.surfaceOf(visit).alphaMode == AlphaMode::Mask) {
            cutOutPixels_ += samples.area();
            cutOutBounds_ = cutOutBounds_.around(samples);
        }
    }
    frame_.draws.push_back(draw);
    shared_.push_back(onScreen.min.x < pixels.min.x || onScreen.max.x > pixels.max.x ? 1 : 0);
}

/// Leaves in the draw the triangles that no section touches, and returns those that one crosses. They are drawn
/// untested, and hide nothing.
TriangleMask Strip::takeCutTriangles(const Visit& visit, Draw& draw) const {
    const World& world = traversal_.hierarchy().world;
    if (world.sections().empty()) return {};
    const LocalSections sections(world, draw.instance);
    const Cluster& cluster = world.clusterOf(draw);
    const double margin = sectionMargin(traversal_.spaceOf(visit), cluster.box);
    if (sections.of(cluster.box, margin) == CutState::Whole) return {};
    TriangleMask crossed;
    TriangleMask(draw.triangles).forEach([&](uint32_t place) {
        const CutState state = sections.of(world.chunk(draw.chunk).corners(cluster.firstTriangle + place), margin);
        if (state != CutState::Whole) draw.triangles.clear(place);
        if (state == CutState::Crossed) crossed.set(place);
    });
    return crossed;
}

void Strip::confirm(const RasterKernels& kernels) {
    reach(std::numeric_limits<float>::infinity(), kernels);
    // The order was only roughly front to back, so a candidate may have been covered since.
    partlyHidden_.clear();
    kernels.confirm(buffer_, candidates_, frame_.draws, partlyHidden_);
    setScissoredApart();
    candidates_.clear();
    confirmed_ = frame_.draws.size();
}

uint64_t Strip::trianglesWaiting() const {
    uint64_t triangles = 0;
    for (const Visit& visit : waiting_.all()) triangles += traversal_.nodeOf(visit).triangles;
    return triangles;
}

void Strip::setScissoredApart() {
    const PixelRect& pixels = buffer_.pixels;
    inFull_.clear();
    std::ranges::copy_if(std::span(frame_.draws).subspan(confirmed_), std::back_inserter(inFull_),
                         [](const Draw& draw) { return draw.triangles.any(); });

    scissored_.clear();
    scissors_.clear();
    // The most hidden go last, when the most of what hides them is there.
    std::ranges::sort(partlyHidden_, {}, [](const PartlyHiddenQuad& s) {
        return static_cast<float>(s.hiddenTiles) / static_cast<float>(s.tiles);
    });
    for (const PartlyHiddenQuad& partlyHidden : partlyHidden_) {
        Draw& draw = frame_.draws[partlyHidden.draw];
        draw.triangles.add(partlyHidden.triangles);
        const ivec2 side = (partlyHidden.pixels.max - partlyHidden.pixels.min + 1) / DepthBuffer::kTileSide;
        const bool scissor = partlyHidden.tiles - side.x * side.y / 2 >= kScissorTiles;
        scissored_.emplace_back(draw).triangles = partlyHidden.triangles;
        scissors_.push_back(scissor ? partlyHidden.pixels.intersection(pixels) : pixels);
    }
}

/// Those of the node on top of the stack, if that is a cluster.
std::span<const QuadGroup> Strip::groupsOfNext() const {
    if (stack_.empty() || !traversal_.isCluster(stack_.back())) return {};
    return quads_[traversal_.spaceOf(stack_.back()).chunkIndex].groupsOf(traversal_.nodeOf(stack_.back()).first);
}

RasterCluster Strip::clusterOf(const Visit& visit, const Draw& draw, const PixelRect& samples, float nearest) const {
    const View& view = traversal_.view();
    const Space& space = traversal_.spaceOf(visit);
    const Surface& surface = traversal_.surfaceOf(visit);

    const bool whole = draw.triangles == TriangleMask::firstN(traversal_.nodeOf(visit).triangles);
    std::array<vec4, 3> rows = space.sampleRows(view);
    if (view.orthographic) rows[2] = space.alongAxis;
    return {.groups = quads_[draw.chunk].groupsOf(draw.cluster),
            .next = groupsOfNext(),
            .only = whole ? std::nullopt : std::optional(draw.triangles),
            .rows = rows,
            .samples = samples,
            .nearest = nearest,
            .slack = space.slack(traversal_.nodeOf(visit).box),
            .winding = space.mirrored ? -1.0f : 1.0f,
            .twoSided = surface.showsBack(view.faces),
            .hides = surface.opaque(),
            .instance = draw.instance,
            .draw = static_cast<uint32_t>(frame_.draws.size())};
}

}  // namespace sightline
