#include "techniques/detail/small_triangles.h"

#include <algorithm>

#include "base/aligned_array.h"
#include "base/prefetch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "techniques/detail/small_triangles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kMostLanes = 16;
constexpr size_t kMostCorners = size_t{3} * kMaxClusterTriangles;

/// A triangle whose rectangle holds more samples is kept untested.
constexpr float kMostSamples = 12;

using Floats = hn::CappedTag<float, kMostLanes>;
using Integers = hn::RebindToSigned<Floats>;
using Words = hn::RebindToUnsigned<Floats>;
using Indices = hn::Vec<Words>;
using Lanes = hn::Vec<Floats>;
using Flags = hn::Mask<Floats>;

/// A cluster's vertices on the screen.
struct Vertices {
    AlignedArray<float, kMostCorners> x;
    AlignedArray<float, kMostCorners> y;
};

HWY_INLINE Lanes all(float value) {
    return hn::Set(Floats(), value);
}

/// The first `count` of them. It may read on to the end of a vector.
HWY_INLINE void project(std::span<const vec3> positions, size_t count, const std::array<vec4, 3>& rows, Vertices& out) {
    const Floats d;
    const size_t lanes = hn::Lanes(d);
    std::array<vec3, kMostLanes> last;
    for (size_t first = 0; first < count; first += lanes) {
        const vec3* source = &positions[first];
        if (first + lanes > positions.size()) {
            for (size_t i = 0; i < lanes; ++i) last[i] = positions[std::min(first + i, positions.size() - 1)];
            source = last.data();
        }
        Lanes x;
        Lanes y;
        Lanes z;
        hn::LoadInterleaved3(d, &source->x, x, y, z);
        const auto times = [&](const vec4& row) HWY_ATTR {
            return hn::MulAdd(all(row.x), x, hn::MulAdd(all(row.y), y, hn::MulAdd(all(row.z), z, all(row.w))));
        };
        const Lanes inverseW = hn::Div(all(1), times(rows[2]));
        hn::Store(hn::Mul(times(rows[0]), inverseW), d, &out.x[first]);
        hn::Store(hn::Mul(times(rows[1]), inverseW), d, &out.y[first]);
    }
}

/// The lanes whose triangles come within the margin of a sample, or may.
HWY_INLINE Flags nearSamples(Lanes ax, Lanes ay, Lanes bx, Lanes by, Lanes cx, Lanes cy, Lanes margin) {
    const Lanes left = hn::Ceil(hn::Sub(hn::Min(hn::Min(ax, bx), cx), margin));
    const Lanes right = hn::Floor(hn::Add(hn::Max(hn::Max(ax, bx), cx), margin));
    const Lanes bottom = hn::Ceil(hn::Sub(hn::Min(hn::Min(ay, by), cy), margin));
    const Lanes top = hn::Floor(hn::Add(hn::Max(hn::Max(ay, by), cy), margin));
    const Lanes samples = hn::Mul(hn::Add(hn::Sub(right, left), all(1)), hn::Add(hn::Sub(top, bottom), all(1)));
    Flags kept = hn::Gt(samples, all(kMostSamples));

    // Each lane goes through the samples of its own rectangle. Rounding can turn a sliver over, so both windings count.
    Lanes x = left;
    Lanes y = bottom;
    for (Flags open = hn::AndNot(kept, hn::Gt(samples, all(0))); !hn::AllFalse(Floats(), open);) {
        Flags anticlockwise = open;
        Flags clockwise = open;
        const auto testEdge = [&](Lanes fromX, Lanes fromY, Lanes toX, Lanes toY) HWY_ATTR {
            const Lanes run = hn::Sub(toX, fromX);
            const Lanes rise = hn::Sub(toY, fromY);
            const Lanes side = hn::MulSub(run, hn::Sub(y, fromY), hn::Mul(rise, hn::Sub(x, fromX)));
            const Lanes reach = hn::Mul(margin, hn::Add(hn::Abs(run), hn::Abs(rise)));
            anticlockwise = hn::And(anticlockwise, hn::Ge(side, hn::Neg(reach)));
            clockwise = hn::And(clockwise, hn::Le(side, reach));
        };
        testEdge(ax, ay, bx, by);
        testEdge(bx, by, cx, cy);
        testEdge(cx, cy, ax, ay);
        kept = hn::Or(kept, hn::Or(anticlockwise, clockwise));

        const Flags endsRow = hn::Ge(x, right);
        x = hn::IfThenElse(endsRow, left, hn::Add(x, all(1)));
        y = hn::IfThenElse(endsRow, hn::Add(y, all(1)), y);
        open = hn::And(hn::AndNot(kept, open), hn::Le(y, top));
    }
    return kept;
}

TriangleMask findTriangles(const Chunk& chunk, const Cluster& cluster, const SampleProjection& projection) {
    constexpr size_t kIndicesEachLine = 16;
    const std::span indices = std::span(chunk.indices).subspan(size_t{3} * cluster.firstTriangle);
    for (size_t i = 0; i < size_t{3} * cluster.triangleCount; i += kIndicesEachLine) prefetch(&indices[i]);
    Vertices vertices;
    project(std::span(chunk.positions).subspan(cluster.firstVertex), cluster.vertexCount, projection.rows, vertices);

    const Floats d;
    const size_t lanes = hn::Lanes(d);
    std::array<uint32_t, 3 * kMostLanes> last;
    TriangleMask kept;
    for (size_t first = 0; first < cluster.triangleCount; first += lanes) {
        const uint32_t* source = &indices[3 * first];
        if (3 * (first + lanes) > indices.size()) {
            last.fill(cluster.firstVertex);
            std::ranges::copy(indices.subspan(3 * first), last.begin());
            source = last.data();
        }
        Indices a;
        Indices b;
        Indices c;
        hn::LoadInterleaved3(Words(), source, a, b, c);
        // Lanes beyond the cluster's end may read the next one's triangles, which have other vertices.
        const auto placeOf = [&](Indices vertex) HWY_ATTR {
            const Indices place = hn::Sub(vertex, hn::Set(Words(), cluster.firstVertex));
            return hn::BitCast(Integers(),
                               hn::IfThenElseZero(hn::FirstN(Words(), cluster.triangleCount - first), place));
        };
        const auto x = [&](Indices vertex) HWY_ATTR { return hn::GatherIndex(d, vertices.x.data(), placeOf(vertex)); };
        const auto y = [&](Indices vertex) HWY_ATTR { return hn::GatherIndex(d, vertices.y.data(), placeOf(vertex)); };
        std::array<uint8_t, 8> bits{};
        hn::StoreMaskBits(d, nearSamples(x(a), y(a), x(b), y(b), x(c), y(c), all(projection.margin)), bits.data());
        kept.words[first / 64] |= (bits[0] | uint64_t{bits[1]} << 8) << first % 64;
    }
    return kept;
}

}  // namespace
}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sightline {

HWY_EXPORT(findTriangles);

TriangleMask trianglesNearSamples(const Chunk& chunk, const Cluster& cluster, const SampleProjection& projection) {
    if (cluster.vertexCount > size_t{3} * kMaxClusterTriangles) return TriangleMask::firstN(kMaxClusterTriangles);
    return HWY_DYNAMIC_DISPATCH(findTriangles)(chunk, cluster, projection);
}

}  // namespace sightline
#endif
