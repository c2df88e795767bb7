#include "techniques/occlusion/raster/depth_buffer.h"

#include <limits>

namespace sightline {
namespace {

/// A row has an odd number, so that a column does not crowd one set of the cache.
ivec2 blockGridOf(const PixelRect& part) {
    return ((part.max | (DepthBuffer::kTileSide - 1)) + 1 - part.min) / DepthBuffer::kBlockSide + ivec2(1, 0);
}

}  // namespace

size_t DepthBuffer::blocksFor(const PixelRect& part) {
    const ivec2 grid = blockGridOf(part);
    return size_t{1} * grid.x * grid.y;
}

void DepthBuffer::reset(const PixelRect& part, std::span<Block> room) {
    pixels = part;
    blocks = room;
    const ivec2 last = part.max | (kTileSide - 1);
    firstBlock = part.min.x >> kBlockShift;
    firstRegion = part.min.x >> kRegionShift;
    blocksPerRow = blockGridOf(part).x;
    regionsPerRow = (last.x >> kRegionShift) - firstRegion + 1;
    for (int i = 0; i < kGridSquares; ++i) blockSteps[i] = i / 4 * blocksPerRow + i % 4;
    regions.assign(regionIndex(last.x, last.y) + 1, {});

    const auto overhang = [&](int left, int bottom) {
        regionAt(left, bottom).state[tileInRegion(left, bottom)] = kFresh;
        for (int y = bottom; y < bottom + kTileSide; ++y) {
            for (int x = left; x < left + kTileSide; ++x) {
                blockAt(x, y).samples[sampleInBlock(x, y)] =
                    x <= part.max.x && y <= part.max.y ? 0 : std::numeric_limits<float>::infinity();
            }
        }
    };
    const ivec2 corner = last & -kTileSide;
    for (int x = part.min.x; last.y > part.max.y && x <= corner.x; x += kTileSide) overhang(x, corner.y);
    for (int y = part.min.y; last.x > part.max.x && y <= corner.y; y += kTileSide) overhang(corner.x, y);
}

void DepthBuffer::addOpenTiles(SkyArea& sky) const {
    static_assert(SkyArea::kSquareSide % kTileSide == 0);
    for (int y = pixels.min.y; y <= pixels.max.y; y += kTileSide) {
        for (int x = pixels.min.x; x <= pixels.max.x; x += kTileSide) {
            if (regions[regionIndex(x, y)].farthest[tileInRegion(x, y)] > 0) continue;
            sky.add(pixels.intersection({{x, y}, ivec2(x, y) + (kTileSide - 1)}));
        }
    }
}

float DepthBuffer::at(int x, int y) const {
    const Region& region = regions[regionIndex(x, y)];
    const int tile = tileInRegion(x, y);
    if (region.state[tile] != kFlat) return blocks[blockIndex(x, y)].samples[sampleInBlock(x, y)];
    const vec2 fromCentre = vec2(x % kTileSide, y % kTileSide) - kTileReach;
    return region.atCentre[tile] + region.perX[tile] * fromCentre.x + region.perY[tile] * fromCentre.y;
}

}  // namespace sightline
