#include "measure/visible_set.h"

#include <algorithm>
#include <tuple>
#include <unordered_map>

namespace sightline {
namespace {

/// What shaders/identity.frag writes.
struct Owner {
    uint32_t tag = kNone;
    uint32_t primitive = 0;

    bool operator==(const Owner&) const = default;
};

/// The place in its cluster of the triangle that a draw submits as its `primitive`th.
uint32_t placeOf(const TriangleMask& mask, uint32_t primitive) {
    uint32_t found = 0;
    uint32_t passed = 0;
    mask.forEach([&](uint32_t place) {
        if (passed++ == primitive) found = place;
    });
    return found;
}

SkyArea skyAreaOf(std::span<const float> depths, const ivec2& size) {
    SkyArea sky;
    sky.setNowhere(size);
    for (ivec2 pixel(0); pixel.y < size.y; ++pixel.y) {
        for (pixel.x = 0; pixel.x < size.x; ++pixel.x) {
            if (depths[size_t{1} * pixel.y * size.x + pixel.x] == 0) sky.add({pixel, pixel});
        }
    }
    return sky;
}

}  // namespace

VisibleSetFinder::VisibleSetFinder(LoadedScene& loaded)
    : loaded_(loaded), culler_(loaded.world(), {}, Settings(table()), loaded.sideTables(), loaded.workers()) {}

Frame VisibleSetFinder::find(const View& view, const FrameOptions& options) {
    loaded_.seek(view);
    Frame frame;
    if (Streamer* streamer = loaded_.streamer(); streamer != nullptr && loaded_.waiting()) {
        streamer->settle(view, demandOf(parsePipeline("oracle"), options));
        frame.withheld = streamer->withheld();
    }
    collectCandidates(view, frame);

    owners_.resize(view.size);
    loaded_.renderer().begin(view, owners_, Look::Plain);
    glClearDepth(0);
    glClear(GL_DEPTH_BUFFER_BIT);
    if (markOwners(view, false)) frame.sky = skyAreaOf(depths_, view.size);

    // Blended triangles share their pixels, so they are peeled: each pass draws those not yet seen.
    glDepthMask(GL_FALSE);
    glDepthFunc(GL_GEQUAL);
    while (markOwners(view, true)) {
    }
    glDepthFunc(GL_GREATER);
    glDepthMask(GL_TRUE);

    emitFrontToBack(frame);
    frame.closeCounts(loaded_.world());
    return frame;
}

void VisibleSetFinder::collectCandidates(const View& view, Frame& frame) {
    Frame inFrustum;
    culler_.cull(view, std::array{table().findTechnique("frustum")}, inFrustum);
    frame.counts.trianglesCulled = inFrustum.counts.trianglesCulled;
    frame.counts.clustersCulled = inFrustum.counts.clustersCulled;
    candidates_.clear();
    for (const Draw& draw : inFrustum.draws) candidates_.push_back({draw});
}

/// Draws the unseen solid or blended triangles, and marks those that are left on top. Returns whether there were any.
bool VisibleSetFinder::markOwners(const View& view, bool blended) {
    std::vector<Draw> draws;
    std::vector<uint32_t> sources;
    std::vector<uint32_t> tags;
    for (uint32_t i = 0; i < candidates_.size(); ++i) {
        Draw draw = candidates_[i].draw;
        if ((loaded_.world().surfaceOf(draw).alphaMode == AlphaMode::Blend) != blended) continue;
        candidates_[i].seen.forEach([&](uint32_t place) { draw.triangles.clear(place); });
        if (!draw.triangles.any()) continue;
        tags.push_back(static_cast<uint32_t>(draws.size()));
        sources.push_back(i);
        draws.push_back(draw);
    }
    if (draws.empty()) return false;

    glClearBufferuiv(GL_COLOR, 0, std::array<GLuint, 4>{kNone}.data());
    loaded_.renderer().draw({draws, tags}, Selection::All, {"identity.frag"});
    std::vector<Owner> owners(size_t{1} * view.size.x * view.size.y);
    glReadPixels(0, 0, view.size.x, view.size.y, GL_RG_INTEGER, GL_UNSIGNED_INT, owners.data());
    if (!blended) depths_ = owners_.readDepth();

    bool any = false;
    for (size_t pixel = 0; pixel < owners.size(); ++pixel) {
        const Owner& owner = owners[pixel];
        if (owner.tag >= draws.size()) continue;
        Candidate& candidate = candidates_[sources[owner.tag]];
        if (!blended) candidate.farthestDepth = std::min(candidate.farthestDepth, depths_[pixel]);
        if (pixel > 0 && owner == owners[pixel - 1]) continue;
        candidate.seen.set(placeOf(draws[owner.tag].triangles, owner.primitive));
        any = true;
    }
    return any;
}

/// Things are ordered by their farthest pixel: a floor that starts at the eye still comes after what stands on it.
void VisibleSetFinder::emitFrontToBack(Frame& frame) {
    std::erase_if(candidates_, [](const Candidate& candidate) { return !candidate.seen.any(); });
    std::unordered_map<uint32_t, float> depthOfInstance;
    for (const Candidate& candidate : candidates_) {
        float& depth = depthOfInstance.try_emplace(candidate.draw.instance, 1).first->second;
        depth = std::min(depth, candidate.farthestDepth);
    }
    std::ranges::sort(candidates_, std::greater(), [&](const Candidate& candidate) {
        const Draw& draw = candidate.draw;
        return std::tuple(depthOfInstance.at(draw.instance), draw.instance, candidate.farthestDepth, draw.cluster);
    });
    frame.draws.reserve(candidates_.size());
    for (const Candidate& candidate : candidates_) {
        frame.draws.push_back({candidate.draw, candidate.seen});
    }
}

}  // namespace sightline
