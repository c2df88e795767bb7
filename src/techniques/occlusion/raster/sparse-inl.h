// Quads that cover only a few samples, such as those of a dense scan or of a distant pipe. They stay one to a SIMD
// lane: all the lanes step through their samples together, and what they find goes on as single fragments.
#if defined(SIGHTLINE_RASTER_SPARSE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_SPARSE_INL_H
#undef SIGHTLINE_RASTER_SPARSE_INL_H
#else
#define SIGHTLINE_RASTER_SPARSE_INL_H
#endif

#include "techniques/occlusion/raster/set_up-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

/// A quad with twice its area under this, and at most so many lines of samples across its shorter side, is sparse.
constexpr float kMostSparseArea = 24;
constexpr float kMostSparseLines = 24;

/// A quad's samples as lines that run along the longer side of its rectangle. `u` is along them, and `v` across.
struct Lines {
    HWY_INLINE explicit Lines(const Outlines& outlines)
        : upright(hn::Gt(difference(outlines.samples, 1, 3), difference(outlines.samples, 0, 2))),
          firstU(u(load(outlines.samples[0]), load(outlines.samples[1]))),
          firstV(v(load(outlines.samples[0]), load(outlines.samples[1]))),
          lastU(u(difference(outlines.samples, 0, 2), difference(outlines.samples, 1, 3))),
          lastV(v(difference(outlines.samples, 0, 2), difference(outlines.samples, 1, 3))) {}

    HWY_INLINE Lanes u(Lanes x, Lanes y) const { return hn::IfThenElse(upright, y, x); }
    HWY_INLINE Lanes v(Lanes x, Lanes y) const { return hn::IfThenElse(upright, x, y); }

    Flags upright;
    Lanes firstU;
    Lanes firstV;
    Lanes lastU;  ///< These two are counted from the first.
    Lanes lastV;
};

HWY_INLINE uint32_t sparseLanes(const Outlines& outlines) {
    const Lanes twiceArea = hn::Add(hn::Abs(load(outlines.twiceAreas[0])), hn::Abs(load(outlines.twiceAreas[1])));
    return bitsOf(
        hn::And(hn::Lt(twiceArea, all(kMostSparseArea)), hn::Lt(Lines(outlines).lastV, all(kMostSparseLines))));
}

/// Those that are small enough to have a good chance of holding no sample.
HWY_INLINE uint32_t thinLanes(const Outlines& outlines) {
    constexpr float kThinArea = 0.5f;
    return bitsOf(hn::Lt(hn::Abs(load(outlines.twiceAreas[0])), all(kThinArea)));
}

/// The lanes whose quads pass no sample within their margin, though their rectangles do. Each is taken as the band
/// along its longer axis that holds its corners. That needs no planes, and holds for slivers and folded quads too.
HWY_INLINE uint32_t betweenSamples(const Corners& in, const Outlines& outlines) {
    constexpr int kLines = 3;  // A quad across more of them is kept.
    constexpr float kSteepest = 4096;
    const Lines lines(outlines);
    FourRows us;
    FourRows vs;
    for (int i = 0; i < 4; ++i) {
        store(hn::Sub(lines.u(load(in.x[i]), load(in.y[i])), lines.firstU), us[i]);
        store(hn::Sub(lines.v(load(in.x[i]), load(in.y[i])), lines.firstV), vs[i]);
    }

    // The axes are the sum and the difference of the diagonals. Any slope would be safe.
    const Lanes product =
        hn::MulAdd(difference(us, 0, 2), difference(us, 1, 3), hn::Mul(difference(vs, 0, 2), difference(vs, 1, 3)));
    const Lanes sign = hn::CopySign(all(1), product);
    const Lanes run = hn::MulAdd(sign, difference(us, 1, 3), difference(us, 0, 2));
    const Lanes rise = hn::MulAdd(sign, difference(vs, 1, 3), difference(vs, 0, 2));
    const Lanes steep = hn::Div(run, hn::CopySign(hn::Max(hn::Abs(rise), all(1e-12f)), rise));
    const Lanes slope = hn::Min(hn::Max(steep, all(-kSteepest)), all(kSteepest));

    FourRows crossings;  // Where the line through each corner meets the first line of samples.
    for (int i = 0; i < 4; ++i) store(hn::NegMulAdd(slope, load(vs[i]), load(us[i])), crossings[i]);
    // A little beyond the margin, for the rounding here.
    const Lanes reach = hn::Mul(load(outlines.margin), hn::MulAdd(hn::Abs(slope), all(1.1f), all(1.1f)));
    const Lanes left = hn::Sub(least(crossings), reach);
    const Lanes right = hn::Add(greatest(crossings), reach);

    Flags holds = hn::Ge(lines.lastV, all(kLines));
    for (int line = 0; line < kLines; ++line) {
        const Lanes first = hn::Ceil(hn::Max(hn::MulAdd(slope, all(line), left), all(0)));
        const Lanes last = hn::Min(hn::MulAdd(slope, all(line), right), lines.lastU);
        holds = hn::Or(holds, hn::And(hn::Le(first, last), hn::Ge(lines.lastV, all(line))));
    }
    return ~bitsOf(holds);
}

/// What the lanes have at one sample each.
struct LaneSamples {
    Sets x;
    Sets y;
    Lanes inverseDepth;
    Flags covered;   ///< Those that surely cover it.
    Lanes diagonal;  ///< As in ScreenQuad.
};

/// Calls `visit(samples, lanes)` until each of `lanes` has had every sample that it may cover.
template <typename Visitor>
HWY_INLINE void forEachSample(const Outlines& outlines, const Planes& planes, uint32_t lanes, const Visitor& visit) {
    const Lines lines(outlines);
    const Lanes margin = load(outlines.margin);
    std::array<Row, 6> perU;
    std::array<Row, 6> perV;
    FourRows inversePerU;
    for (size_t i = 0; i < perU.size(); ++i) {
        store(lines.u(load(planes.linear[i][0]), load(planes.linear[i][1])), perU[i]);
        store(lines.v(load(planes.linear[i][0]), load(planes.linear[i][1])), perV[i]);
    }
    for (size_t i = 0; i < 4; ++i)
        store(hn::Div(all(1), hn::CopySign(hn::Max(hn::Abs(load(perU[i])), all(1e-9f)), load(perU[i]))),
              inversePerU[i]);

    for (float line = 0; (lanes &= bitsOf(hn::Ge(lines.lastV, all(line)))) != 0; ++line) {
        const auto atStart = [&](size_t i)
                                 HWY_ATTR { return hn::MulAdd(load(perV[i]), all(line), load(planes.linear[i][2])); };
        Lanes first = all(0);
        Lanes last = lines.lastU;
        for (size_t i = 0; i < 4; ++i) {
            // A little beyond the margin, for the rounding here. The samples are tested again.
            const Lanes crossing = hn::Mul(hn::MulSub(margin, all(-1.1f), atStart(i)), load(inversePerU[i]));
            const Flags rising = hn::Gt(load(inversePerU[i]), all(0));
            first = hn::IfThenElse(rising, hn::Max(first, crossing), first);
            last = hn::IfThenElse(rising, last, hn::Min(last, crossing));
        }
        const Lanes v = hn::Add(lines.firstV, all(line));
        for (Lanes u = hn::Ceil(first);; u = hn::Add(u, all(1))) {
            const uint32_t left = lanes & bitsOf(hn::Le(u, last));
            if (left == 0) break;
            const auto at = [&](size_t i) HWY_ATTR { return hn::MulAdd(load(perU[i]), u, atStart(i)); };
            const Lanes inside = leastOf(at(0), at(1), at(2), at(3));
            const Lanes onScreen = hn::Add(u, lines.firstU);
            const Lanes diagonal = at(4);
            const Lanes fold =
                hn::IfThenElse(hn::Gt(diagonal, all(0)), load(planes.foldSlopes[0]), load(planes.foldSlopes[1]));
            const LaneSamples samples{hn::ConvertTo(Integers(), lines.u(onScreen, v)),
                                      hn::ConvertTo(Integers(), lines.v(onScreen, v)),
                                      hn::MulAdd(fold, diagonal, at(5)), hn::Gt(inside, margin), diagonal};
            visit(samples, left & bitsOf(hn::Ge(inside, hn::Neg(margin))));
        }
    }
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
