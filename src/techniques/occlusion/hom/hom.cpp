// After Zhang, Manocha, Hudson and Hoff 1997, "Visibility Culling using Hierarchical Occlusion Maps".
// Being hidden is split in two: the occluders cover a box's rectangle, and the box is behind them all. The first is
// read from a pyramid of mean coverage, the second from a coarse grid of the occluders' farthest depths.
// Occluders are drawn as part of the picture, so the maps have its samples and cost no second drawing.
#include "techniques/occlusion/hom/hom.h"

#include "culling/sketch.h"

namespace sightline {
namespace {

/// The level at which depth is estimated: tiles of 16 pixels, about the paper's 64 across the screen.
constexpr int kEstimateLevel = 2;

/// What has fewer pixels than this to a triangle hides too little for its share of the budget.
constexpr float kLeastPixelsPerTriangle = 2;

bool isGoodOccluder(const Traversal& traversal, const Visit& cluster, const ScreenBox& box) {
    const Node& node = traversal.nodeOf(cluster);
    const vec2 size = box.max - box.min;
    return traversal.surfaceOf(cluster).opaque() &&
           size.x * size.y >= kLeastPixelsPerTriangle * static_cast<float>(node.triangles);
}

}  // namespace

void OcclusionMaps::run(Traversal& traversal, DrawQueue& output) {
    mapsBuilt_ = 0;
    occluderTriangles_ = 0;
    passedOver_.clear();
    queue_.start(traversal);

    // A small scene must not be spent on occluders before anything is tested.
    constexpr uint64_t kLeastSceneShare = 64;
    const uint64_t budget = std::min<uint64_t>(options_.occluderTriangles,
                                               traversal.hierarchy().world.triangleCount() / kLeastSceneShare + 1);
    for (int pass = 0; pass < options_.passes && chooseOccluders(traversal, budget << pass); ++pass) {
        buildMaps(traversal, output);
    }
    cullTheRest(traversal);
}

/// Emits the nearest good occluders that the maps so far do not hide. False if new maps would be of no use.
bool OcclusionMaps::chooseOccluders(Traversal& traversal, uint64_t budget) {
    uint64_t chosen = 0;
    while (!queue_.empty() && chosen < budget) {
        const Visit visit = queue_.pop();
        const ScreenBox box = traversal.project(visit);
        if (culls(traversal, visit, box)) continue;
        if (!traversal.isCluster(visit)) {
            queue_.pushChildren(traversal, visit);
        } else if (isGoodOccluder(traversal, visit, box)) {
            traversal.explainNext("It is near, opaque and large on the screen, so it is chosen as an occluder.");
            traversal.emit(visit);
            chosen += traversal.nodeOf(visit).triangles;
        } else {
            passedOver_.push_back(visit);
        }
    }
    occluderTriangles_ += chosen;
    return chosen > 0 && (!queue_.empty() || !passedOver_.empty());
}

void OcclusionMaps::buildMaps(Traversal& traversal, DrawQueue& output) {
    const ivec2 screen = traversal.view().size;
    const std::span<const float> depths = output.readDepth({ivec2(0), screen - 1});
    coverage_.build(
        depths, screen, [](float depth) { return depth > 0 ? 0.0f : -1.0f; },
        [](float a, float b) { return 0.5f * (a + b); });
    // An open pixel says nothing about depth: it is the coverage that knows of holes.
    depthEstimate_.build(
        depths, screen, [](float depth) { return depth > 0 ? depth : 1.0f; },
        [](float a, float b) { return std::min(a, b); });
    ++mapsBuilt_;
}

void OcclusionMaps::cullTheRest(Traversal& traversal) {
    for (const Visit& cluster : passedOver_) {
        if (!culls(traversal, cluster, traversal.project(cluster))) traversal.emit(cluster);
    }
    while (!queue_.empty()) {
        const Visit visit = queue_.pop();
        if (culls(traversal, visit, traversal.project(visit))) continue;
        if (traversal.isCluster(visit)) {
            traversal.emit(visit);
        } else {
            queue_.pushChildren(traversal, visit);
        }
    }
}

bool OcclusionMaps::culls(Traversal& traversal, const Visit& visit, const ScreenBox& box) const {
    const PixelRect pixels = box.samples(traversal.view().size);
    const bool covered = mapsBuilt_ > 0 && coverage_.reaches(pixels, options_.opacity - 1);
    if (covered && hidesBox(depthEstimate_, pixels, box.nearestDepth, kEstimateLevel)) {
        traversal.logStep(visit, CullStep::Outcome::Culled,
                          "The occluders cover its rectangle, and it lies behind them.");
        return true;
    }
    traversal.explainNext(covered ? "The occluders cover its rectangle, but it is not behind them all."
                                  : "The occluders do not cover its rectangle.");
    return false;
}

std::vector<Figure> OcclusionMaps::figures() const {
    return {{"occluder_triangles", static_cast<double>(occluderTriangles_)},
            {"maps_built", static_cast<double>(mapsBuilt_)}};
}

void OcclusionMaps::sketch(std::string_view /*name*/, SketchLayer& layer) const {
    if (mapsBuilt_ == 0) {
        layer.caption = "No maps were needed";
        return;
    }
    for (const int level : {0, 2, 4}) {
        layer.buffers.push_back(coverage_.picture("Coverage, level " + std::to_string(level), level, -1, 0));
    }
    layer.buffers.push_back(depthEstimate_.depthPicture("Depth estimate", kEstimateLevel));
    layer.caption = std::to_string(occluderTriangles_) + " triangles were chosen as occluders";
}

}  // namespace sightline
