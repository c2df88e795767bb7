// Sets up a cluster's triangles, one to a SIMD lane. Most end here: they look away, or fall between the samples.
#include "culling/raster/kernels.h"

#include <algorithm>
#include <bit>

#include "culling/raster/clipping.h"
#include "culling/raster/seams.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "culling/raster/kernels.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "culling/raster/glimpses-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {
namespace {

using Row = std::array<float, CornerTable::kGroupTriangles>;

/// Triangles after projection, corner by corner.
struct alignas(64) Projected {
    std::array<Row, 3> x;
    std::array<Row, 3> y;
    std::array<Row, 3> closeness;
    Row margin;
    Row twiceArea;
    Row perimeter;
    std::array<Row, 4> samples;  ///< The first x and y, and the last.
};

/// The rest of a ScreenTriangle: its three edges and its closeness, each per x, per y and at the first sample.
struct alignas(64) Planes {
    std::array<std::array<Row, 3>, 4> linear;
    Row closenessError;
};

/// Sets of lanes.
struct Sorted {
    uint32_t simple = 0;
    uint32_t clipped = 0;
};

HWY_INLINE Lanes least(const std::array<Row, 3>& rows) {
    return hn::Min(hn::Min(load(rows[0]), load(rows[1])), load(rows[2]));
}

HWY_INLINE Lanes greatest(const std::array<Row, 3>& rows) {
    return hn::Max(hn::Max(load(rows[0]), load(rows[1])), load(rows[2]));
}

/// The triangles whose corners all lie beyond one side of the strip, or behind the near plane: they need no clipping.
HWY_INLINE Flags surelyOutside(const RasterFrame& frame, const RasterCluster& cluster, const std::array<Row, 3>& xw,
                               const std::array<Row, 3>& yw, const std::array<Row, 3>& w) {
    const Lanes reach = all(-cluster.slack * frame.pixelsPerUnitError);
    const auto beyond = [&](const std::array<Row, 3>& scaled, float sign, int bound) HWY_ATTR {
        const auto side = [&](int i) HWY_ATTR {
            return hn::MulAdd(all(1 - sign * static_cast<float>(bound)), load(w[i]),
                              hn::Mul(all(sign), load(scaled[i])));
        };
        return hn::Lt(hn::Max(hn::Max(side(0), side(1)), side(2)), reach);
    };
    return hn::Or(hn::Or(hn::Or(beyond(xw, 1, frame.strip.min.x), beyond(xw, -1, frame.strip.max.x)),
                         hn::Or(beyond(yw, 1, frame.strip.min.y), beyond(yw, -1, frame.strip.max.y))),
                  hn::Lt(greatest(w), all(frame.nearDistance - cluster.slack)));
}

/// Projects as many triangles as there are lanes, from `first` on, and says which can cover a sample of the strip.
HWY_INLINE Sorted project(const RasterFrame& frame, const RasterCluster& cluster, uint32_t first, Projected& out) {
    const Floats d;
    const auto& coordinates = cluster.groups[first / CornerTable::kGroupTriangles].coordinates;
    alignas(64) std::array<std::array<Row, 3>, 3> clip;
    for (int corner = 0; corner < 3; ++corner) {
        const auto local = [&](int axis) HWY_ATTR {
            return hn::Load(d, &coordinates[corner * 3 + axis][first % CornerTable::kGroupTriangles]);
        };
        for (int row = 0; row < 3; ++row) {
            const vec4& m = cluster.rows[row];
            store(hn::MulAdd(all(m.x), local(0),
                             hn::MulAdd(all(m.y), local(1), hn::MulAdd(all(m.z), local(2), all(m.w)))),
                  clip[row][corner]);
        }
        const Lanes closeness = hn::Div(all(1), load(clip[2][corner]));
        store(closeness, out.closeness[corner]);
        store(hn::Mul(load(clip[0][corner]), closeness), out.x[corner]);
        store(hn::Mul(load(clip[1][corner]), closeness), out.y[corner]);
    }

    // Within half a screen of the screen, and clear of the near plane, floats are exact enough.
    const Lanes minX = least(out.x);
    const Lanes minY = least(out.y);
    const Lanes maxX = greatest(out.x);
    const Lanes maxY = greatest(out.y);
    const auto simple = hn::And(
        hn::And(hn::Gt(least(clip[2]), all(frame.nearDistance * 1.001f + 2 * cluster.slack)),
                hn::Gt(hn::Min(minX, minY), all(-0.5f * frame.screen.x))),
        hn::And(hn::Lt(maxX, all(1.5f * frame.screen.x)), hn::Lt(maxY, all(frame.screen.y + 0.5f * frame.screen.x))));
    Sorted sorted;
    if (!hn::AllTrue(d, simple)) {
        sorted.clipped = bitsOf(hn::Not(hn::Or(simple, surelyOutside(frame, cluster, clip[0], clip[1], clip[2]))));
    }

    const Lanes margin =
        hn::MulAdd(greatest(out.closeness), all(cluster.slack * frame.pixelsPerUnitError), all(frame.leastMargin));
    store(margin, out.margin);
    store(hn::Max(hn::Ceil(hn::Sub(minX, margin)), all(frame.strip.min.x)), out.samples[0]);
    store(hn::Max(hn::Ceil(hn::Sub(minY, margin)), all(frame.strip.min.y)), out.samples[1]);
    store(hn::Min(hn::Floor(hn::Add(maxX, margin)), all(frame.strip.max.x)), out.samples[2]);
    store(hn::Min(hn::Floor(hn::Add(maxY, margin)), all(frame.strip.max.y)), out.samples[3]);
    auto kept = hn::And(simple, hn::And(hn::Le(load(out.samples[0]), load(out.samples[2])),
                                        hn::Le(load(out.samples[1]), load(out.samples[3]))));

    const auto from0 = [](const std::array<Row, 3>& rows, int i)
                           HWY_ATTR { return hn::Sub(load(rows[i]), load(rows[0])); };
    const Lanes twiceArea = hn::MulSub(from0(out.x, 1), from0(out.y, 2), hn::Mul(from0(out.x, 2), from0(out.y, 1)));
    // Along the axes, a triangle's perimeter is that of its rectangle. Snapping changes its doubled area by no more
    // than the margin times that, so a back face must be back by more.
    const Lanes perimeter =
        hn::MulAdd(all(2), hn::Add(hn::Sub(maxX, minX), hn::Sub(maxY, minY)), hn::Mul(all(8), margin));
    if (!cluster.twoSided) {
        kept =
            hn::And(kept, hn::Ge(hn::MulAdd(margin, perimeter, hn::Mul(twiceArea, all(cluster.winding))), hn::Zero(d)));
    }
    store(twiceArea, out.twiceArea);
    store(perimeter, out.perimeter);
    sorted.simple = bitsOf(kept);
    return sorted;
}

HWY_INLINE void findPlanes(const RasterFrame& frame, const RasterCluster& cluster, const Projected& in, Planes& out) {
    const Lanes twiceArea = load(in.twiceArea);
    const Lanes margin = load(in.margin);
    const auto sliver = hn::Lt(hn::Abs(twiceArea), hn::Mul(hn::Mul(all(kSliverMargins), margin), load(in.perimeter)));
    const auto storeLinear = [&](int index, Lanes perX, Lanes perY, int corner, Lanes atCorner) HWY_ATTR {
        store(perX, out.linear[index][0]);
        store(perY, out.linear[index][1]);
        store(hn::MulAdd(perX, hn::Sub(load(in.samples[0]), load(in.x[corner])),
                         hn::MulAdd(perY, hn::Sub(load(in.samples[1]), load(in.y[corner])), atCorner)),
              out.linear[index][2]);
    };

    Lanes slopeX = all(0);
    Lanes slopeY = all(0);
    for (int edge = 0; edge < 3; ++edge) {
        const int from = (edge + 1) % 3;
        const int to = (edge + 2) % 3;
        const Lanes perX = hn::Sub(load(in.y[from]), load(in.y[to]));
        const Lanes perY = hn::Sub(load(in.x[to]), load(in.x[from]));
        const Lanes length = hn::Max(hn::Add(hn::Abs(perX), hn::Abs(perY)), all(1e-20f));
        const Lanes scale = hn::CopySign(hn::Div(all(1), length), twiceArea);
        storeLinear(edge, hn::Mul(perX, scale), hn::Mul(perY, scale), from, all(0));
        const Lanes rise = hn::Sub(load(in.closeness[edge]), load(in.closeness[0]));
        slopeX = hn::MulAdd(perX, rise, slopeX);
        slopeY = hn::MulAdd(perY, rise, slopeY);
    }
    const Lanes inverseArea = hn::IfThenZeroElse(sliver, hn::Div(all(1), twiceArea));
    slopeX = hn::Mul(slopeX, inverseArea);
    slopeY = hn::Mul(slopeY, inverseArea);
    storeLinear(3, slopeX, slopeY, 0, load(in.closeness[0]));

    const Lanes closest = greatest(in.closeness);
    const Lanes rounding = hn::MulAdd(closest, hn::MulAdd(closest, all(cluster.slack), all(kDepthRounding)),
                                      all(frame.leastClosenessError));
    const Lanes error = hn::MulAdd(hn::Add(margin, margin), hn::Add(hn::Abs(slopeX), hn::Abs(slopeY)), rounding);
    store(hn::IfThenElse(sliver, all(kAnyCloseness), error), out.closenessError);
}

HWY_INLINE ScreenTriangle triangleIn(int lane, const Projected& projected, const Planes& planes) {
    const auto linear = [&](int i) {
        return Linear{planes.linear[i][0][lane], planes.linear[i][1][lane], planes.linear[i][2][lane]};
    };
    const auto sample = [&](int i) { return static_cast<int>(projected.samples[i][lane]); };
    return {{linear(0), linear(1), linear(2)},
            linear(3),
            projected.margin[lane],
            planes.closenessError[lane],
            {{sample(0), sample(1)}, {sample(2), sample(3)}}};
}

void rasterise(DepthBuffer& buffer, SeamMender& seams, const RasterFrame& frame, const RasterCluster& cluster,
               std::vector<ScreenTriangle>& candidates) {
    Doubts doubts;
    const auto offer = [&](const ScreenTriangle& triangle, bool hides) HWY_ATTR __attribute__((always_inline)) {
        // What hides nothing need not be tested before the buffer is complete.
        if (hides && triangle.closenessError != kAnyCloseness && !fill<true>(buffer, triangle, doubts)) return;
        candidates.push_back(triangle);
        if (doubts.count == 0) return;
        seams.mend(buffer, cluster, triangle, std::span(doubts.list).first(std::min(doubts.count, doubts.list.size())));
        doubts.count = 0;
    };

    const auto lanes = static_cast<uint32_t>(laneCount());
    Projected projected;
    Planes planes;
    for (uint32_t first = 0; first < kMaxClusterTriangles; first += lanes) {
        const auto wanted =
            static_cast<uint32_t>(cluster.triangles.words[first / 64] >> (first % 64)) & ((1U << lanes) - 1);
        if (wanted == 0) continue;
        for (const Row& row : cluster.groups[first / CornerTable::kGroupTriangles + 1].coordinates)
            hwy::Prefetch(row.data());
        const Sorted sorted = project(frame, cluster, first, projected);

        for (uint32_t rest = sorted.clipped & wanted; rest != 0; rest &= rest - 1) {
            const std::optional<ClippedTriangle> clipped = setUpClipped(frame, cluster, first + std::countr_zero(rest));
            if (clipped) offer(clipped->triangle, cluster.hides && !clipped->cutByNearPlane);
        }

        if ((sorted.simple & wanted) == 0) continue;
        findPlanes(frame, cluster, projected, planes);
        for (uint32_t rest = sorted.simple & wanted; rest != 0; rest &= rest - 1) {
            ScreenTriangle triangle = triangleIn(std::countr_zero(rest), projected, planes);
            triangle.draw = cluster.draw;
            triangle.place = first + std::countr_zero(rest);
            offer(triangle, cluster.hides);
        }
    }
}

void confirm(DepthBuffer& buffer, std::span<const ScreenTriangle> candidates, std::span<Draw> draws,
             std::vector<Sighting>& sightings) {
    for (int y = buffer.pixels.min.y; y <= buffer.pixels.max.y; y += kTile) {
        for (int x = buffer.pixels.min.x; x <= buffer.pixels.max.x; x += kTile) {
            if (const Tile tile(buffer, x, y); tile.state() == DepthBuffer::kStale) summarise(buffer, tile);
        }
    }

    Doubts unused;
    for (const ScreenTriangle& triangle : candidates) {
        const ivec2 extent = triangle.samples.max - triangle.samples.min;
        if (extent.x * extent.y > 2 * kLeastHiddenTiles * kTile * kTile) {
            if (const std::optional<Sighting> sighting = findSighting(buffer, triangle)) {
                if (!sighting->pixels.empty()) sightings.push_back(*sighting);
                continue;
            }
        }
        const uint64_t wins = fill<false>(buffer, triangle, unused) ? 1 : 0;
        draws[triangle.draw].triangles.words[triangle.place / 64] |= wins << (triangle.place % 64);
    }
}

RasterKernels kernelsOfTarget() {
    return {mayShow, rasterise, confirm};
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
      leastMargin(view.precision.subPixelStep + 0x1p-21f * (screen.x + screen.y)),
      leastClosenessError(view.precision.depthStep / view.nearDistance) {}

}  // namespace sightline
#endif
