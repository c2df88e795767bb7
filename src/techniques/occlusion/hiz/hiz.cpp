// After Greene, Kass and Miller 1993, "Hierarchical Z-Buffer Visibility".
// The first pass draws what is likely to be visible. The pyramid is made of that depth, of this very frame, so a bad
// guess costs time and never a pixel. The second pass tests all else against it and draws what has appeared.
#include "techniques/occlusion/hiz/hiz.h"

#include "culling/sketch.h"
#include "gl/driver.h"

namespace sightline {
namespace {

/// What covers this share of the screen is drawn in the first pass whatever the last frame said. Otherwise a sharp
/// turn or a teleport would leave the pyramid empty.
constexpr float kLargeShare = 0.02f;

/// The same after a jump, which shows in that less than half of what was visible is still in view.
constexpr float kLargeShareAfterJump = 0.004f;

/// Where the depth is read back anyway, it is read again once this many triangles have appeared, then ever more seldom.
constexpr uint64_t kTrianglesWorthReadback = 24000;

bool covers(const Traversal& traversal, const Visit& visit, float leastShare) {
    const ivec2 screen = traversal.view().size;
    const PixelRect pixels = traversal.project(visit).samples(screen);
    const vec2 share = vec2(pixels.max - pixels.min + 1) / vec2(screen);
    return !pixels.empty() && share.x * share.y >= leastShare;
}

}  // namespace

HiZ::HiZ(uint32_t mostGpuClusters) : mostGpuClusters_(mostGpuClusters) {
    if (gl::driver().compute && mostGpuClusters > 0) compute_.emplace();
}

void HiZ::run(Traversal& traversal, DrawQueue& output) {
    rememberGpuResults();
    log_.nextFrame();

    drawn_.clear();
    stack_.clear();
    log_.root(traversal, stack_);
    const size_t stillInView = drawLikelyVisible(traversal, kLargeShare);
    if (2 * stillInView <= visibleClusters_) drawLikelyVisible(traversal, kLargeShareAfterJump);

    visibleClusters_ = 0;
    appeared_ = 0;
    ranOnGpu_ = fitsGpu(traversal);
    if (ranOnGpu_) {
        testOnGpu(traversal, output);
    } else {
        testOnCpu(traversal, output);
    }
}

/// With frames in flight this may wait for the tests of the last frame, though not for its picture.
void HiZ::rememberGpuResults() {
    if (!ranOnGpu_ || !compute_) return;
    const std::span<const uint32_t> visible = compute_->fetchResults();
    for (size_t i = 0; i < visible.size(); ++i) {
        if (visible[i] != 0) markVisible(testedEntries_[i]);
    }
}

void HiZ::markVisible(uint32_t clusterEntry) {
    log_.markVisible(clusterEntry);
    ++visibleClusters_;
}

/// Leaves on the stack what it does not open. Returns how many of the clusters that it drew had been visible.
size_t HiZ::drawLikelyVisible(Traversal& traversal, float largeShare) {
    size_t wereVisible = 0;
    rest_.clear();
    while (!stack_.empty()) {
        const LoggedVisit visit = stack_.back();
        stack_.pop_back();
        const bool wasVisible = log_.lastFrame(visit.entry).visible;
        traversal.explainNext(wasVisible ? "It was visible a frame ago, and so belongs to the first pass."
                                         : "It is large on the screen, and so belongs to the first pass.");
        if (!wasVisible && !covers(traversal, visit, largeShare)) {
            rest_.push_back(visit);
        } else if (traversal.isCluster(visit)) {
            traversal.emit(visit);
            drawn_.push_back(visit);
            wereVisible += wasVisible ? 1 : 0;
        } else {
            log_.expand(traversal, visit, stack_);
        }
    }
    stack_.assign(rest_.rbegin(), rest_.rend());
    return wereVisible;
}

/// With no answer to go by, the CPU must hand the GPU every cluster in view. In a huge scene one wait costs less.
bool HiZ::fitsGpu(const Traversal& traversal) const {
    uint64_t clusters = drawn_.size();
    for (const LoggedVisit& visit : rest_) clusters += traversal.nodeOf(visit).clusters;
    return compute_.has_value() && clusters <= mostGpuClusters_ && compute_->allows(traversal.view().size, clusters);
}

void HiZ::testOnCpu(Traversal& traversal, DrawQueue& output) {
    const ivec2 screen = traversal.view().size;
    const auto buildPyramid = [&] {
        pyramid_.build(output.readDepth({ivec2(0), screen - 1}), screen, std::identity(),
                       [](float a, float b) { return std::min(a, b); });
    };
    const auto hidden = [&](const Visit& visit) {
        const ScreenBox box = traversal.project(visit);
        return hidesBox(pyramid_, box.samples(screen), box.nearestDepth);
    };

    buildPyramid();
    for (const LoggedVisit& cluster : drawn_) {
        if (!hidden(cluster)) markVisible(cluster.entry);
    }
    uint64_t triangles = 0;
    uint64_t nextReadback = kTrianglesWorthReadback;
    while (!stack_.empty()) {
        const LoggedVisit visit = stack_.back();
        stack_.pop_back();
        if (hidden(visit)) {
            traversal.logStep(visit, CullStep::Outcome::Culled,
                              "Its box is behind the depth pyramid all over its rectangle.");
            continue;
        }
        traversal.explainNext("Its box is in front of the depth pyramid somewhere.");
        if (!traversal.isCluster(visit)) {
            log_.expand(traversal, visit, stack_);
            continue;
        }
        traversal.emit(visit);
        markVisible(visit.entry);
        ++appeared_;
        triangles += traversal.nodeOf(visit).triangles;
        if (triangles >= nextReadback) {
            buildPyramid();
            nextReadback = 3 * triangles;
        }
    }
}

/// The second pass joins the frame's draws only in settle(). Under a prepass it is shaded
/// at once, which is right too: the first pass is then shaded only where its depth still stands.
void HiZ::testOnGpu(Traversal& traversal, DrawQueue& output) {
    output.flush();

    tests_.clear();
    testedEntries_.clear();
    candidates_.clear();
    candidateTests_.clear();
    for (const LoggedVisit& cluster : drawn_) addGpuTest(traversal, cluster);

    while (!stack_.empty()) {
        const LoggedVisit visit = stack_.back();
        stack_.pop_back();
        if (!traversal.isCluster(visit)) {
            log_.expand(traversal, visit, stack_);
        } else if (traversal.surfaceOf(visit).alphaMode == AlphaMode::Blend ||
                   changeOf(visit.transition) >= Change::Fade) {
            traversal.emit(visit);  // The CPU sorts all blended triangles together, and cannot know which to leave out.
        } else if (const Draw draw = traversal.drawOf(visit); draw.triangles.any()) {
            candidates_.push_back(draw);
            candidateTests_.push_back(static_cast<uint32_t>(tests_.size()));
            addGpuTest(traversal, visit);
        }
    }

    output.submit({.draws = candidates_, .tags = candidateTests_, .filter = this});
}

GLuint HiZ::filter(const DrawPacket& packet, const gl::Target& target) {
    if (!compute_) return 0;
    compute_->pyramid().build(target);
    for (uint32_t i = 0; i < packet.records().size(); ++i) tests_[packet.records()[i].tag].command = i;
    return compute_->cull(tests_, packet.commands());
}

void HiZ::addGpuTest(const Traversal& traversal, const LoggedVisit& cluster) {
    const ScreenBox box = traversal.project(cluster);
    const PixelRect pixels = box.samples(traversal.view().size);
    tests_.push_back({pixels.min, pixels.max, box.nearestDepth});
    testedEntries_.push_back(cluster.entry);
}

LateCounts HiZ::lateCounts() {
    return ranOnGpu_ && compute_ ? compute_->lateCounts() : LateCounts();
}

void HiZ::settle(Frame& frame) {
    if (!ranOnGpu_ || !compute_) return;
    const std::span<const uint32_t> visible = compute_->fetchResults();
    for (size_t i = 0; i < candidates_.size(); ++i) {
        if (visible[candidateTests_[i]] == 0) continue;
        frame.draws.push_back(candidates_[i]);
        ++appeared_;
    }
}

std::string HiZ::status() const {
    if (ranOnGpu_) return "Tested in a compute shader, with no wait";
    if (!gl::driver().compute) return "Reads the depth back: this driver has no compute shaders";
    return "Reads the depth back: more clusters are in view than hiz-gpu-clusters or the driver allows";
}

std::vector<Figure> HiZ::figures() const {
    return {{"first_pass_clusters", static_cast<double>(drawn_.size())},
            {"second_pass_clusters", static_cast<double>(appeared_)},
            {"gpu_tests", ranOnGpu_ ? static_cast<double>(tests_.size()) : 0}};
}

void HiZ::sketch(std::string_view /*name*/, SketchLayer& layer) const {
    sketchDepthPyramid(ranOnGpu_ && compute_ ? compute_->pyramid().fetch() : pyramid_, layer);
}

}  // namespace sightline
