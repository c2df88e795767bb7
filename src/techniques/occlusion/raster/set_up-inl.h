// Sets up quads, one to a SIMD lane. Most end here: they look away, or fall between the samples.
#if defined(SIGHTLINE_RASTER_SET_UP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_SET_UP_INL_H
#undef SIGHTLINE_RASTER_SET_UP_INL_H
#else
#define SIGHTLINE_RASTER_SET_UP_INL_H
#endif

#include "techniques/occlusion/raster/tiles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

using Row = AlignedArray<float, QuadGroup::kQuads>;
using FourRows = std::array<Row, 4>;

/// Quads after projection, corner by corner.
struct Corners {
    FourRows x;
    FourRows y;
    FourRows inverseDepth;
};

struct Outlines {
    Row margin;
    Row perimeter;
    std::array<Row, 2> twiceAreas;  ///< Of each half.
    FourRows samples;               ///< The first x and y, and the last.
};

/// The rest of a ScreenQuad: its edges, its diagonal and its inverse depth, each per x, per y and at the first sample.
struct Planes {
    std::array<std::array<Row, 3>, 6> linear;
    Row depthError;
    uint32_t slivers;
    uint32_t flat;  ///< The lanes whose fold adds little to that error.

    // Sparse quads follow their fold instead. This is what each half adds to the inverse depth per unit of the
    // diagonal's function, and the error that is then left.
    std::array<Row, 2> foldSlopes;
    Row foldedError;
};

/// Sets of lanes.
struct Sorted {
    uint32_t simple = 0;
    uint32_t clipped = 0;
};

HWY_INLINE Lanes least(const FourRows& rows) {
    return leastOf(load(rows[0]), load(rows[1]), load(rows[2]), load(rows[3]));
}

HWY_INLINE Lanes greatest(const FourRows& rows) {
    return hn::Max(hn::Max(load(rows[0]), load(rows[1])), hn::Max(load(rows[2]), load(rows[3])));
}

HWY_INLINE Lanes difference(const FourRows& rows, int from, int to) {
    return hn::Sub(load(rows[to]), load(rows[from]));
}

HWY_INLINE Lanes twiceAreaOf(const Corners& in, int a, int b, int c) {
    return hn::MulSub(difference(in.x, a, b), difference(in.y, a, c),
                      hn::Mul(difference(in.x, a, c), difference(in.y, a, b)));
}

/// The quads whose corners all lie beyond one side of the strip, or behind the near plane: they need no clipping.
HWY_INLINE Flags surelyOutside(const RasterFrame& frame, const RasterCluster& cluster, const FourRows& xw,
                               const FourRows& yw, const FourRows& distance) {
    const Lanes reach = all(-cluster.slack * frame.pixelsPerUnitError);
    const auto beyond = [&](const FourRows& scaled, float sign, int bound) HWY_ATTR {
        const auto side = [&](int i) HWY_ATTR {
            return hn::MulAdd(all(1 - sign * static_cast<float>(bound)),
                              frame.orthographic ? all(1) : load(distance[i]), hn::Mul(all(sign), load(scaled[i])));
        };
        return hn::Lt(hn::Max(hn::Max(side(0), side(1)), hn::Max(side(2), side(3))), reach);
    };
    return hn::Or(hn::Or(hn::Or(beyond(xw, 1, frame.strip.min.x), beyond(xw, -1, frame.strip.max.x)),
                         hn::Or(beyond(yw, 1, frame.strip.min.y), beyond(yw, -1, frame.strip.max.y))),
                  hn::Lt(greatest(distance), all(frame.surelyCut(cluster.slack))));
}

/// Projects as many quads as there are lanes, from `first` on, and says which need clipping and which need none.
HWY_INLINE Sorted project(const RasterFrame& frame, const RasterCluster& cluster, const QuadGroup& group, size_t first,
                          Corners& out) {
    std::array<FourRows, 3> clip;
    for (int corner = 0; corner < 4; ++corner) {
        const auto local = [&](int axis) HWY_ATTR { return load(group.coordinates[corner * 3 + axis], first); };
        for (int row = 0; row < 3; ++row) {
            const vec4& m = cluster.rows[row];
            store(hn::MulAdd(all(m.x), local(0),
                             hn::MulAdd(all(m.y), local(1), hn::MulAdd(all(m.z), local(2), all(m.w)))),
                  clip[row][corner]);
        }
        if (HWY_UNLIKELY(frame.orthographic)) {
            store(hn::NegMulAdd(all(frame.inverseDepthPerUnit), load(clip[2][corner]), all(frame.inverseDepthAtEye())),
                  out.inverseDepth[corner]);
            store(load(clip[0][corner]), out.x[corner]);
            store(load(clip[1][corner]), out.y[corner]);
            continue;
        }
        const Lanes inverseDepth = hn::Div(all(1), load(clip[2][corner]));
        store(inverseDepth, out.inverseDepth[corner]);
        store(hn::Mul(load(clip[0][corner]), inverseDepth), out.x[corner]);
        store(hn::Mul(load(clip[1][corner]), inverseDepth), out.y[corner]);
    }

    // Within half a screen of the screen, and clear of the near plane, floats are exact enough.
    const Flags simple = hn::And(hn::And(hn::Gt(least(clip[2]), all(frame.surelyKept(cluster.slack))),
                                         hn::Gt(hn::Min(least(out.x), least(out.y)), all(-0.5f * frame.screen.x))),
                                 hn::And(hn::Lt(greatest(out.x), all(1.5f * frame.screen.x)),
                                         hn::Lt(greatest(out.y), all(frame.screen.y + 0.5f * frame.screen.x))));
    if (hn::AllTrue(Floats(), simple)) return {bitsOf(simple)};
    return {bitsOf(simple), bitsOf(hn::Not(hn::Or(simple, surelyOutside(frame, cluster, clip[0], clip[1], clip[2]))))};
}

/// Returns the lanes whose quads can cover a sample of the strip.
HWY_INLINE uint32_t outline(const RasterFrame& frame, const RasterCluster& cluster, const Corners& in, uint32_t paired,
                            Outlines& out) {
    const Lanes minX = least(in.x);
    const Lanes minY = least(in.y);
    const Lanes maxX = greatest(in.x);
    const Lanes maxY = greatest(in.y);
    const Lanes inverseW = frame.orthographic ? all(1) : greatest(in.inverseDepth);
    const Lanes margin = hn::MulAdd(inverseW, all(cluster.slack * frame.pixelsPerUnitError), all(frame.leastMargin));
    store(margin, out.margin);
    store(hn::Max(hn::Ceil(hn::Sub(minX, margin)), all(frame.strip.min.x)), out.samples[0]);
    store(hn::Max(hn::Ceil(hn::Sub(minY, margin)), all(frame.strip.min.y)), out.samples[1]);
    store(hn::Min(hn::Floor(hn::Add(maxX, margin)), all(frame.strip.max.x)), out.samples[2]);
    store(hn::Min(hn::Floor(hn::Add(maxY, margin)), all(frame.strip.max.y)), out.samples[3]);
    const uint32_t kept = bitsOf(hn::And(hn::Le(load(out.samples[0]), load(out.samples[2])),
                                         hn::Le(load(out.samples[1]), load(out.samples[3]))));

    // Along the axes, a triangle's perimeter is at most that of the rectangle. Snapping changes its doubled area by no
    // more than the margin times that, so a back face must be back by more.
    const Lanes perimeter =
        hn::MulAdd(all(2), hn::Add(hn::Sub(maxX, minX), hn::Sub(maxY, minY)), hn::Mul(all(8), margin));
    store(perimeter, out.perimeter);
    store(twiceAreaOf(in, 0, 1, 2), out.twiceAreas[0]);
    store(twiceAreaOf(in, 0, 2, 3), out.twiceAreas[1]);
    const auto mayFace = [&](const Row& twiceArea) HWY_ATTR {
        return bitsOf(hn::Ge(hn::MulAdd(margin, perimeter, hn::Mul(load(twiceArea), all(cluster.winding))), all(0)));
    };
    return cluster.twoSided ? kept : kept & (mayFace(out.twiceAreas[0]) | (paired & mayFace(out.twiceAreas[1])));
}

/// `offPlane` is what both corners beside the diagonal add to the plane, and `error` is that of the plane alone.
HWY_INLINE void followFolds(const Corners& in, const Outlines& outlines, Flags paired, Lanes offPlane, Lanes error,
                            Planes& out) {
    // A half's height over the diagonal is twice its area over the diagonal's length.
    const Lanes first = hn::Abs(load(outlines.twiceAreas[0]));
    const Lanes second = hn::Abs(load(outlines.twiceAreas[1]));
    const Lanes length = hn::Add(hn::Abs(difference(in.x, 0, 2)), hn::Abs(difference(in.y, 0, 2)));
    const Lanes perArea = hn::IfThenElseZero(paired, hn::Div(hn::Mul(offPlane, length), hn::Mul(first, second)));
    store(hn::Mul(perArea, second), out.foldSlopes[0]);
    store(hn::Mul(hn::Neg(perArea), first), out.foldSlopes[1]);

    // Like any slope they count over two margins, and over a third since a sample that near may belong to either half.
    const Lanes bothSlopes = hn::Mul(hn::Abs(perArea), hn::Add(first, second));
    store(hn::MulAdd(hn::Mul(all(3), load(outlines.margin)), bothSlopes, error), out.foldedError);
}

/// Returns the lanes whose two triangles may be taken as one: neither is a sliver, and on the screen they are convex.
/// For the other paired lanes the planes mean nothing.
HWY_INLINE uint32_t findPlanes(const RasterFrame& frame, const RasterCluster& cluster, const Corners& in,
                               const Outlines& outlines, uint32_t pairedLanes, Planes& out) {
    const Flags paired = flagsOf(pairedLanes);
    const Lanes firstArea = load(outlines.twiceAreas[0]);
    const Lanes margin = load(outlines.margin);
    const Lanes leastArea = hn::Mul(hn::Mul(all(kSliverMargins), margin), load(outlines.perimeter));
    const Flags sliver = hn::Lt(hn::Abs(firstArea), leastArea);
    const auto storeLinear = [&](int index, Lanes perX, Lanes perY, int corner, Lanes atCorner) HWY_ATTR {
        store(perX, out.linear[index][0]);
        store(perY, out.linear[index][1]);
        store(hn::MulAdd(perX, hn::Sub(load(outlines.samples[0]), load(in.x[corner])),
                         hn::MulAdd(perY, hn::Sub(load(outlines.samples[1]), load(in.y[corner])), atCorner)),
              out.linear[index][2]);
    };
    const auto storeEdge = [&](int index, int from, int to, Lanes atCorner) HWY_ATTR {
        const Lanes perX = difference(in.y, to, from);
        const Lanes perY = difference(in.x, from, to);
        const Lanes length = hn::Max(hn::Add(hn::Abs(perX), hn::Abs(perY)), all(1e-20f));
        const Lanes scale = hn::CopySign(hn::Div(all(1), length), firstArea);
        storeLinear(index, hn::Mul(perX, scale), hn::Mul(perY, scale), from, atCorner);
    };
    for (int edge = 0; edge < 3; ++edge) storeEdge(edge, edge, edge + 1, all(0));
    storeEdge(3, 3, 0, hn::IfThenZeroElse(paired, all(kFarInside)));
    storeEdge(4, 2, 0, all(0));

    // The plane through one diagonal that runs along the other. Both corners of that are the same way off it.
    const Lanes twiceArea = hn::Add(firstArea, load(outlines.twiceAreas[1]));
    const Lanes inverseArea = hn::IfThenZeroElse(sliver, hn::Div(all(1), twiceArea));
    const auto across = [&](const FourRows& a, const FourRows& b) HWY_ATTR {
        return hn::Mul(inverseArea, hn::MulSub(difference(a, 0, 2), difference(b, 1, 3),
                                               hn::Mul(difference(a, 1, 3), difference(b, 0, 2))));
    };
    const Lanes slopeX = across(in.inverseDepth, in.y);
    const Lanes slopeY = across(in.x, in.inverseDepth);
    const Lanes closest = greatest(in.inverseDepth);
    storeLinear(5, slopeX, slopeY, 0, hn::IfThenElse(sliver, closest, load(in.inverseDepth[0])));

    // The fold counts twice: beside the offset, each half has a slope of its own, which is bounded as it is no sliver.
    const Lanes offPlane =
        hn::NegMulAdd(slopeX, difference(in.x, 0, 1),
                      hn::NegMulAdd(slopeY, difference(in.y, 0, 1), difference(in.inverseDepth, 0, 1)));
    const Lanes foldError = hn::IfThenElseZero(paired, hn::Mul(all(2), hn::Abs(offPlane)));
    const Lanes rounding =
        hn::MulAdd(closest, hn::MulAdd(closest, all(frame.orthographic ? 0 : cluster.slack), all(kDepthRounding)),
                   all(frame.leastDepthError + cluster.slack * frame.inverseDepthPerUnit));
    const Lanes unfolded = hn::MulAdd(hn::Add(margin, margin), hn::Add(hn::Abs(slopeX), hn::Abs(slopeY)), rounding);
    const Lanes error = hn::IfThenElse(sliver, hn::MulAdd(closest, all(kSliverLead), unfolded), unfolded);
    store(hn::Add(error, foldError), out.depthError);
    out.slivers = bitsOf(sliver);
    out.flat = bitsOf(hn::Le(foldError, hn::Mul(least(in.inverseDepth), all(kMostFoldError))));
    followFolds(in, outlines, paired, offPlane, error, out);

    const Lanes sign = hn::CopySign(all(1), firstArea);
    const Flags convex =
        hn::Gt(hn::Min(hn::Mul(sign, twiceAreaOf(in, 0, 1, 3)), hn::Mul(sign, twiceAreaOf(in, 2, 3, 1))), all(0));
    const Flags solid = hn::AndNot(sliver, hn::Ge(hn::Mul(sign, load(outlines.twiceAreas[1])), leastArea));
    return bitsOf(hn::And(convex, solid));
}

HWY_INLINE void readQuad(int lane, const Outlines& outlines, const Planes& planes, ScreenQuad& q) {
    const auto read = [&](int i, Linear& f) {
        f.perX = planes.linear[i][0][lane];
        f.perY = planes.linear[i][1][lane];
        f.atOrigin = planes.linear[i][2][lane];
    };
    const auto sample = [&](int i) { return static_cast<int>(outlines.samples[i][lane]); };
    for (int i = 0; i < 4; ++i) read(i, q.edges[i]);
    read(4, q.diagonal);
    read(5, q.inverseDepth);
    q.margin = outlines.margin[lane];
    q.depthError = planes.depthError[lane];
    q.sliver = (planes.slivers >> lane & 1) != 0;
    q.witnessed = false;
    q.samples = {{sample(0), sample(1)}, {sample(2), sample(3)}};
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
