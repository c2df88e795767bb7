// Walks the samples of one rectangle or one triangle. Highway includes this file once for each instruction set.
#if defined(SIGHTLINE_RASTER_FILL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SIGHTLINE_RASTER_FILL_INL_H
#undef SIGHTLINE_RASTER_FILL_INL_H
#else
#define SIGHTLINE_RASTER_FILL_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>

#include "culling/raster/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace sightline::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, DepthBuffer::kBlockSamples>;
using Lanes = hn::Vec<Floats>;

constexpr int kBlock = DepthBuffer::kBlockSide;
constexpr int kTile = DepthBuffer::kTileSide;

/// Where each sample of a block lies in it.
alignas(64) constexpr float kSampleX[] = {0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3};
alignas(64) constexpr float kSampleY[] = {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3};

HWY_INLINE Lanes all(float value) {
    return hn::Set(Floats(), value);
}

/// Whether every sample of a tile is closer than this. The tile's summary is renewed only when that might help.
HWY_INLINE bool tileHides(DepthBuffer& buffer, size_t tile, float closeness) {
    DepthBuffer::Summary& summary = buffer.summaries[tile];
    if (closeness < summary.farthest) return true;
    if (!summary.stale) return false;

    const Floats d;
    const float* samples = buffer.tiles[tile].samples.data();
    Lanes even = hn::Load(d, samples);
    Lanes odd = even;
    for (size_t i = 0; i < size_t{kTile} * kTile; i += 2 * hn::Lanes(d)) {
        even = hn::Min(even, hn::Load(d, samples + i));
        odd = hn::Min(odd, hn::Load(d, samples + i + hn::Lanes(d)));
    }
    summary = {hn::GetLane(hn::MinOfLanes(d, hn::Min(even, odd))), false};
    return closeness < summary.farthest;
}

HWY_INLINE PixelRect partInTile(const PixelRect& samples, int x, int y) {
    return samples.intersection({{x, y}, {x + kTile - 1, y + kTile - 1}});
}

HWY_INLINE bool blocksMayShow(const float* tile, const PixelRect& part, float closeness) {
    const Floats d;
    const vec2 centre = 0.5f * vec2(part.min + part.max);
    const vec2 half = 0.5f * vec2(part.max - part.min);
    for (int y = part.min.y & -kBlock; y <= part.max.y; y += kBlock) {
        auto shows = hn::FirstN(d, 0);
        for (size_t lane = 0; lane < DepthBuffer::kBlockSamples; lane += hn::Lanes(d)) {
            const Lanes fromCentreY = hn::Add(hn::Load(d, kSampleY + lane), all(static_cast<float>(y) - centre.y));
            const auto inRows = hn::Le(hn::Abs(fromCentreY), all(half.y));
            for (int x = part.min.x & -kBlock; x <= part.max.x; x += kBlock) {
                const Lanes fromCentreX = hn::Add(hn::Load(d, kSampleX + lane), all(static_cast<float>(x) - centre.x));
                const auto inside = hn::And(inRows, hn::Le(hn::Abs(fromCentreX), all(half.x)));
                const Lanes stored = hn::Load(d, tile + DepthBuffer::blockAt(x, y) + lane);
                shows = hn::Or(shows, hn::And(inside, hn::Le(stored, all(closeness))));
            }
        }
        if (!hn::AllFalse(d, shows)) return true;
    }
    return false;
}

inline bool mayShow(DepthBuffer& buffer, const PixelRect& samples, float closeness) {
    for (int y = samples.max.y & -kTile; y + kTile > samples.min.y; y -= kTile) {  // The top shows most often.
        size_t tile = buffer.tileAt(samples.min.x, y);
        for (int x = samples.min.x & -kTile; x <= samples.max.x; x += kTile, ++tile) {
            if (tileHides(buffer, tile, closeness)) continue;
            if (blocksMayShow(buffer.tiles[tile].samples.data(), partInTile(samples, x, y), closeness)) return true;
        }
    }
    return false;
}

HWY_INLINE Lanes valueAt(const Linear& f, Lanes x, Lanes y) {
    return hn::MulAdd(all(f.perX), x, hn::MulAdd(all(f.perY), y, all(f.atFirst)));
}

/// Whether the triangle may win a sample of these blocks. With `Write`, it also records what it is sure to cover.
template <bool Write>
HWY_INLINE bool fillBlocks(DepthBuffer& buffer, const ScreenTriangle& t, const PixelRect& part) {
    const Floats d;
    auto wins = hn::FirstN(d, 0);
    for (int y = part.min.y & -kBlock; y <= part.max.y; y += kBlock) {
        for (int x = part.min.x & -kBlock; x <= part.max.x; x += kBlock) {
            const size_t tile = buffer.tileAt(x, y);
            float* block = buffer.tiles[tile].samples.data() + DepthBuffer::blockAt(x, y);
            for (size_t lane = 0; lane < DepthBuffer::kBlockSamples; lane += hn::Lanes(d)) {
                const Lanes xs = hn::Add(hn::Load(d, kSampleX + lane), all(static_cast<float>(x - t.samples.min.x)));
                const Lanes ys = hn::Add(hn::Load(d, kSampleY + lane), all(static_cast<float>(y - t.samples.min.y)));
                const Lanes inside = hn::Min(hn::Min(valueAt(t.edges[0], xs, ys), valueAt(t.edges[1], xs, ys)),
                                             valueAt(t.edges[2], xs, ys));
                const Lanes closeness = valueAt(t.closeness, xs, ys);
                const Lanes stored = hn::Load(d, block + lane);
                wins = hn::Or(wins, hn::And(hn::Ge(inside, all(-t.margin)),
                                            hn::Ge(hn::Add(closeness, all(t.closenessError)), stored)));
                if constexpr (Write) {
                    const Lanes sure =
                        hn::IfThenElseZero(hn::Gt(inside, all(t.margin)), hn::Sub(closeness, all(t.closenessError)));
                    hn::Store(hn::Max(stored, sure), d, block + lane);
                }
            }
            if constexpr (Write) buffer.summaries[tile].stale = true;
        }
        if (!Write && !hn::AllFalse(d, wins)) return true;
    }
    return !hn::AllFalse(d, wins);
}

/// The same for a whole tile that lies well inside the triangle, where the edges need no test.
HWY_INLINE bool fillTile(DepthBuffer& buffer, size_t tile, const ScreenTriangle& t, const vec2& corner,
                         float farthest) {
    const Floats d;
    auto wins = hn::FirstN(d, 0);
    for (size_t lane = 0; lane < DepthBuffer::kBlockSamples; lane += hn::Lanes(d)) {
        const Lanes first = hn::Sub(valueAt(t.closeness, hn::Add(hn::Load(d, kSampleX + lane), all(corner.x)),
                                            hn::Add(hn::Load(d, kSampleY + lane), all(corner.y))),
                                    all(t.closenessError));
        float* block = buffer.tiles[tile].samples.data() + lane;
        for (int y = 0; y < kTile; y += kBlock) {
            Lanes sure = hn::Add(first, all(t.closeness.perY * static_cast<float>(y)));
            for (int x = 0; x < kTile; x += kBlock, block += DepthBuffer::kBlockSamples) {
                const Lanes stored = hn::Load(d, block);
                wins = hn::Or(wins, hn::Ge(hn::Add(sure, all(2 * t.closenessError)), stored));
                hn::Store(hn::Max(stored, sure), d, block);
                sure = hn::Add(sure, all(t.closeness.perX * kBlock));
            }
        }
    }
    DepthBuffer::Summary& summary = buffer.summaries[tile];
    summary = {std::max(summary.farthest, farthest), true};
    return !hn::AllFalse(d, wins);
}

/// The least and the greatest value over a tile.
struct TileRange {
    HWY_INLINE TileRange(const Linear& f, const vec2& corner) {
        const float across = f.perX * (kTile - 1);
        const float up = f.perY * (kTile - 1);
        const float middle = f.atFirst + f.perX * corner.x + f.perY * corner.y + 0.5f * (across + up);
        const float reach = 0.5f * (std::abs(across) + std::abs(up));
        least = middle - reach;
        greatest = middle + reach;
    }
    float least;
    float greatest;
};

template <bool Write>
HWY_NOINLINE bool fillByTiles(DepthBuffer& buffer, const ScreenTriangle triangle) {
    bool wins = false;
    for (int y = triangle.samples.max.y & -kTile; y + kTile > triangle.samples.min.y; y -= kTile) {
        size_t tile = buffer.tileAt(triangle.samples.min.x, y);
        bool entered = false;
        for (int x = triangle.samples.min.x & -kTile; x <= triangle.samples.max.x; x += kTile, ++tile) {
            const vec2 corner(ivec2(x, y) - triangle.samples.min);
            const TileRange a(triangle.edges[0], corner);
            const TileRange b(triangle.edges[1], corner);
            const TileRange c(triangle.edges[2], corner);
            if (std::min({a.greatest, b.greatest, c.greatest}) < -2 * triangle.margin) {
                if (entered) break;
                continue;
            }
            entered = true;
            const TileRange closeness(triangle.closeness, corner);
            if (closeness.greatest + triangle.closenessError < buffer.summaries[tile].farthest) continue;

            if (Write && std::min({a.least, b.least, c.least}) > 2 * triangle.margin) {
                wins |= fillTile(buffer, tile, triangle, corner, closeness.least - triangle.closenessError);
            } else {
                wins |= fillBlocks<Write>(buffer, triangle, partInTile(triangle.samples, x, y));
            }
            if (!Write && wins) return true;
        }
    }
    return wins;
}

template <bool Write>
HWY_INLINE bool fill(DepthBuffer& buffer, const ScreenTriangle& triangle) {
    // Up to about a tile's worth of blocks, sorting them by tile costs more than it saves.
    const ivec2 reach = triangle.samples.max - triangle.samples.min + kBlock;
    if (reach.x * reach.y > 2 * kTile * kTile) return fillByTiles<Write>(buffer, triangle);
    return fillBlocks<Write>(buffer, triangle, triangle.samples);
}

}  // namespace sightline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
