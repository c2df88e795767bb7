// The kernels' two passes, compiled once for each instruction set.
#include "techniques/occlusion/raster/kernels.h"

#include <bit>

#include "base/prefetch.h"
#include "techniques/occlusion/raster/clipping.h"
#include "techniques/occlusion/raster/seams.h"

// The kernels keep vectors in structures, and those of SVE have no size. Every processor with SVE also has NEON.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "techniques/occlusion/raster/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "techniques/occlusion/raster/fill-inl.h"
#include "techniques/occlusion/raster/fragments-inl.h"
#include "techniques/occlusion/raster/open_samples-inl.h"
#include "techniques/occlusion/raster/quad_queue-inl.h"
#include "techniques/occlusion/raster/scissor-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {
namespace {

/// A quad across more blocks than this may be deferred. A smaller one is sooner filled than queued.
constexpr int kMostBlocksAtOnce = 24;

/// The second pass fetches a quad's witnesses this many quads before it needs them.
constexpr size_t kQuadsAhead = 6;

HWY_INLINE void prefetchGroup(const QuadGroup& group) {
    for (const Row& row : group.coordinates) prefetch(row.data());
    prefetch(&group.places);
}

/// The first pass, for one cluster.
class ClusterPass {
public:
    ClusterPass(DepthBuffer& buffer, SeamFiller& seams, const RasterFrame& frame, const RasterCluster& cluster,
                Candidates& candidates)
        : buffer_(buffer),
          seams_(seams),
          frame_(frame),
          cluster_(cluster),
          candidates_(candidates),
          open_(buffer, cluster),
          filler_(buffer, seams),
          fragments_(buffer, cluster, candidates.fragments) {}

    HWY_INLINE void run() {
        for (uint32_t index = 0; index < cluster_.groups.size(); ++index) {
            if (index + 1 < cluster_.groups.size()) prefetchGroup(cluster_.groups[index + 1]);
            if (index < cluster_.next.size()) prefetchGroup(cluster_.next[index]);
            const std::array<uint32_t, 2> wanted = wantedHalves(cluster_.groups[index]);
            for (size_t lane = 0; lane < kGrid; lane += laneCount()) {
                const uint32_t lanes = (1U << laneCount()) - 1;
                if (((wanted[0] | wanted[1]) >> lane & lanes) == 0) continue;
                const auto first = static_cast<uint32_t>(index * kGrid + lane);
                sift(first, wanted[0] >> lane & lanes, wanted[1] >> lane & lanes);
            }
        }
        for (size_t first = 0; first < queue_.size();) first += takeQueued(first);
    }

private:
    /// The quads of a group whose first triangle is to be drawn, and those whose second is.
    HWY_INLINE std::array<uint32_t, 2> wantedHalves(const QuadGroup& group) const {
        std::array<uint32_t, 2> wanted = {group.used, group.used & group.paired};
        for (uint32_t i = 0; cluster_.only && i < 2 * kGrid; ++i) {
            if (!cluster_.only->has(group.places[i / 2][i % 2])) wanted[i % 2] &= ~(1U << i / 2);
        }
        return wanted;
    }

    /// Projects as many quads as there are lanes, from `first` on, and queues those that may show.
    HWY_INLINE void sift(uint32_t first, uint32_t firstHalves, uint32_t secondHalves) {
        const QuadGroup& group = cluster_.groups[first / kGrid];
        Corners corners;
        const Sorted sorted = project(frame_, cluster_, group, first % kGrid, corners);
        for (uint32_t rest = sorted.clipped & (firstHalves | secondHalves); rest != 0; rest &= rest - 1) {
            const int lane = std::countr_zero(rest);
            takeClipped(first + lane, static_cast<Halves>((firstHalves >> lane & 1) | (secondHalves >> lane & 1) << 1));
        }

        const uint32_t paired = group.paired >> first % kGrid;
        Outlines outlines;
        uint32_t kept =
            sorted.simple & (firstHalves | secondHalves) & outline(frame_, cluster_, corners, paired, outlines);
        if (kept == 0) return;
        kept &= open_.lanesIn(outlines);
        if (kept == 0) return;
        if ((kept & thinLanes(outlines)) != 0) kept &= ~betweenSamples(corners, outlines);
        queue_.push(corners, Sources::codesOf(group, first, firstHalves, secondHalves, paired), kept);
    }

    /// Takes the queue's quads from `first` on, and returns how many. Those that cannot stay whole go back as
    /// triangles.
    HWY_INLINE size_t takeQueued(size_t first) {
        Corners corners;
        Sources sources;
        Outlines outlines;
        Planes planes;
        const uint32_t used = queue_.read(first, queue_.size(), corners, sources);
        const uint32_t paired = sources.with(Sources::kPaired);
        const uint32_t kept = used & outline(frame_, cluster_, corners, paired, outlines);
        const uint32_t convex = findPlanes(frame_, cluster_, corners, outlines, paired, planes);
        const uint32_t sparse = sparseLanes(outlines);
        const uint32_t joined = convex & (sparse | planes.flat);
        const uint32_t whole = kept & (~paired | (joined & sources.with(kBothHalves << Sources::kHalvesShift)));
        takeWhole(outlines, planes, sources, whole, whole & sparse);
        for (uint32_t rest = kept & ~whole; rest != 0; rest &= rest - 1) {
            const int lane = std::countr_zero(rest);
            for (const Halves half : {kFirstHalf, kSecondHalf}) {
                if ((sources.halves(lane) & half) != 0) queue_.pushHalf(corners, sources, lane, half);
            }
        }
        return std::popcount(used);
    }

    HWY_INLINE void takeWhole(const Outlines& outlines, const Planes& planes, const Sources& sources, uint32_t lanes,
                              uint32_t sparse) {
        for (uint32_t rest = lanes & ~sparse; rest != 0; rest &= rest - 1) {
            const int lane = std::countr_zero(rest);
            readQuad(lane, outlines, planes, current_);
            offer(sources.quad(lane), sources.halves(lane), cluster_.hides);
        }
        if (sparse == 0) return;
        fragments_.take(outlines, planes, sources.places(), sparse, [&](int lane, uint32_t sample) HWY_ATTR {
            readQuad(lane, outlines, planes, current_);
            identify(sources.quad(lane), sources.halves(lane));
            const EdgeSamples onEdge{static_cast<int32_t>(sample / kGrid), 1U << sample % kGrid};
            seams_.mend(buffer_, current_, {&onEdge, 1});
        });
    }

    HWY_NOINLINE void takeClipped(uint32_t quad, Halves halves) {
        const ClippedQuad clipped = setUpClipped(frame_, cluster_, quad, halves);
        for (const ClippedQuad::Part& part : std::span(clipped.parts).first(clipped.count)) {
            current_ = part.quad;
            offer(quad, part.quad.halves, cluster_.hides && !part.cutByNearPlane);
        }
    }

    /// Says which of the cluster's quads the current one is.
    HWY_INLINE void identify(uint32_t quad, Halves halves) {
        current_.group = &cluster_.groups[quad / kGrid];
        current_.instance = cluster_.instance;
        current_.draw = cluster_.draw;
        current_.places = current_.group->places[quad % kGrid];
        current_.quad = static_cast<uint8_t>(quad % kGrid);
        current_.halves = halves;
    }

    /// Fills the current quad in place: a copy at this point would wait for the many small stores that made it.
    HWY_INLINE void offer(uint32_t quad, Halves halves, bool hides) {
        identify(quad, halves);
        ScreenQuad& q = current_;
        // What hides nothing need not be tested before the buffer is complete.
        if (!hides || q.sliver) return candidates_.quads.push_back(q);
        if (blocksAcross(q.samples) > kMostBlocksAtOnce && defer(q)) return;
        if (filler_.fill(q)) candidates_.quads.push_back(q);
    }

    HWY_NOINLINE bool defer(const ScreenQuad& q) {
        const vec2 rise = vec2(q.inverseDepth.perX, q.inverseDepth.perY) * vec2(q.samples.max - q.samples.min);
        const float closest = q.inverseDepth.atOrigin + std::max(rise.x, 0.0f) + std::max(rise.y, 0.0f);
        const float distance = frame_.distanceAt(std::min(closest, cluster_.nearest));
        if (!std::isgreater(distance, candidates_.reached)) return false;
        candidates_.deferred.push({distance, static_cast<uint32_t>(candidates_.deferredQuads.size())});
        candidates_.deferredQuads.push_back(q);
        return true;
    }

    DepthBuffer& buffer_;
    SeamFiller& seams_;
    const RasterFrame& frame_;
    const RasterCluster& cluster_;
    Candidates& candidates_;
    ScreenQuad current_;
    OpenSamples open_;
    QuadQueue queue_;
    Filler filler_;
    FragmentList fragments_;
};

void rasterise(DepthBuffer& buffer, SeamFiller& seams, const RasterFrame& frame, const RasterCluster& cluster,
               Candidates& candidates) {
    prefetchGroup(cluster.groups.front());
    ClusterPass(buffer, seams, frame, cluster, candidates).run();
}

void fillDue(DepthBuffer& buffer, SeamFiller& seams, Candidates& candidates) {
    Filler filler(buffer, seams);
    while (candidates.anyDue()) {
        ScreenQuad& due = candidates.deferredQuads[candidates.deferred.pop().index];
        if (filler.fill(due)) candidates.quads.push_back(due);
    }
}

void takeIn(DepthBuffer& buffer, const PixelRect& pixels, std::span<const float> depths, int width, float scale) {
    const hn::CappedTag<float, kBlock> d;
    for (int bottom = pixels.min.y; bottom + kTile - 1 <= pixels.max.y; bottom += kTile) {
        for (int left = pixels.min.x; left + kTile - 1 <= pixels.max.x; left += kTile) {
            const Tile tile(buffer, left, bottom);
            if (tile.state() == DepthBuffer::kFlat) unfold(buffer, tile);
            for (int y = bottom; y < bottom + kTile; ++y) {
                const float* source = &depths[size_t{1} * y * width + left];
                DepthBuffer::Block* blocks = &buffer.blockAt(left, y);
                for (size_t x = 0; x < kTile; x += hn::Lanes(d)) {
                    float* stored = &blocks[x / kBlock].samples[DepthBuffer::sampleInBlock(static_cast<int>(x), y)];
                    hn::StoreU(hn::Max(hn::LoadU(d, stored), hn::Mul(hn::LoadU(d, source + x), hn::Set(d, scale))), d,
                               stored);
                }
            }
            summarise(buffer, tile);
        }
    }
}

void confirm(DepthBuffer& buffer, const Candidates& candidates, std::span<Draw> draws,
             std::vector<PartlyHiddenQuad>& partlyHiddenQuads) {
    for (int y = buffer.pixels.min.y; y <= buffer.pixels.max.y; y += kTile) {
        for (int x = buffer.pixels.min.x; x <= buffer.pixels.max.x; x += kTile) {
            if (const Tile tile(buffer, x, y); tile.state() == DepthBuffer::kStale) summarise(buffer, tile);
        }
    }

    for (const Fragment& fragment : candidates.fragments) {
        const float stored = buffer.blocks[fragment.sample / kGrid].samples[fragment.sample % kGrid];
        const uint64_t wins = fragment.inverseDepth >= stored ? 1 : 0;
        for (const uint8_t place : fragment.places)
            draws[fragment.draw].triangles.words[place / 64] |= wins << place % 64;
    }
    for (size_t i = 0; i < candidates.quads.size(); ++i) {
        const ScreenQuad& quad = candidates.quads[i];
        const ScreenQuad& ahead = candidates.quads[std::min(i + kQuadsAhead, candidates.quads.size() - 1)];
        for (const int32_t block : ahead.witnesses) prefetch(&buffer.blocks[block]);
        const uint32_t winners = winnersOf(buffer, quad);
        const ivec2 extent = quad.samples.max - quad.samples.min;
        if (extent.x * extent.y > 2 * kLeastHiddenTiles * kTile * kTile && winners != 0) {
            if (const std::optional<PartlyHiddenQuad> partlyHidden = findPartlyHidden(buffer, quad, winners)) {
                if (!partlyHidden->pixels.empty()) partlyHiddenQuads.push_back(*partlyHidden);
                continue;
            }
        }
        draws[quad.draw].triangles.add(quad.trianglesOf(winners));
    }
}

RasterKernels kernelsOfTarget() {
    return {mayShow, rasterise, fillDue, takeIn, confirm};
}

}  // namespace
}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sightline {

HWY_EXPORT(kernelsOfTarget);

RasterKernels rasterKernels() {
    return HWY_DYNAMIC_DISPATCH(kernelsOfTarget)();
}

RasterFrame::RasterFrame(const View& view, const PixelRect& part)
    : strip(part),
      screen(view.size),
      nearDistance(view.nearDistance),
      pixelsPerUnitError(view.pixelsPerUnitError()),
      // Beside the snapping, both rasterisers round numbers as large as two screens.
      leastMargin(view.precision.mostSnap() + 0x1p-21f * (screen.x + screen.y)),
      leastDepthError(view.orthographic ? view.precision.depthStep + kDepthRounding
                                        : view.precision.depthStep / view.nearDistance),
      inverseDepthScale(view.orthographic ? 1 : 1 / view.nearDistance),
      orthographic(view.orthographic),
      inverseDepthPerUnit(view.depthPerUnit),
      nearError(view.orthographic ? kDepthRounding / view.depthPerUnit : 0) {}

}  // namespace sightline
#endif
