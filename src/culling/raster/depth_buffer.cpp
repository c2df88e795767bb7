#include "culling/raster/depth_buffer.h"

#include <algorithm>

#include "base/large_arrays.h"

namespace sightline {

void DepthBuffer::resize(const ivec2& pixels) {
    if (pixels == size) return;
    constexpr int kBlocksPerTile = kTileSide / kBlockSide;
    size = pixels;
    tileCount = (pixels + kTileSide - 1) / kTileSide;
    blocksPerRow = tileCount.x * kBlocksPerTile + 1;  // Odd, so that a column does not crowd one set of the cache.
    blocks.clear();
    makeRoom(blocks, blocksPerRow * tileCount.y * kBlocksPerTile);
    blocks.resize(blocksPerRow * tileCount.y * kBlocksPerTile);
    tiles.resize(size_t{1} * tileCount.x * tileCount.y);
}

void DepthBuffer::clear(const PixelRect& pixels) {
    const auto overhang = [&](int left, int bottom) {
        tiles[tileAt(left, bottom)].state = State::Fresh;
        for (int y = bottom; y < bottom + kTileSide; ++y) {
            for (int x = left; x < left + kTileSide; ++x) {
                blocks[blockAt(x, y)].samples[sampleAt(x, y)] =
                    x < size.x && y < size.y ? 0 : std::numeric_limits<float>::infinity();
            }
        }
    };
    for (int y = pixels.min.y; y <= pixels.max.y; y += kTileSide) {
        for (int x = pixels.min.x; x <= pixels.max.x; x += kTileSide) {
            tiles[tileAt(x, y)] = {};
            if (x + kTileSide > size.x || y + kTileSide > size.y) overhang(x, y);
        }
    }
}

float DepthBuffer::at(int x, int y) const {
    const Tile& tile = tiles[tileAt(x, y)];
    if (tile.state != State::Flat) return blocks[blockAt(x, y)].samples[sampleAt(x, y)];
    const vec2 fromCentre = vec2(x % kTileSide, y % kTileSide) - kTileReach;
    return tile.plane.atOrigin + tile.plane.perX * fromCentre.x + tile.plane.perY * fromCentre.y;
}

}  // namespace sightline
