#include "culling/raster/depth_buffer.h"

#include <cstring>
#include "base/large_arrays.h"

namespace sightline {

void DepthBuffer::resize(const ivec2& pixels) {
    if (pixels == size) return;
    tiles.clear();
    size = pixels;
    tileCount = (pixels + kTileSide - 1) / kTileSide;
    makeRoom(tiles, size_t{1} * tileCount.x * tileCount.y);
    tiles.resize(size_t{1} * tileCount.x * tileCount.y);
    summaries.resize(tiles.size());
}

void DepthBuffer::clear(const PixelRect& pixels) {
    for (int y = pixels.min.y; y <= pixels.max.y; y += kTileSide) {
        const size_t first = tileAt(pixels.min.x, y);
        const size_t count = tileAt(pixels.max.x, y) + 1 - first;
        std::memset(&tiles[first], 0, count * sizeof(Tile));
        std::fill_n(&summaries[first], count, Summary());
    }

    const ivec2 end = (pixels.max / kTileSide + 1) * kTileSide;
    const auto close = [&](int x, int y) {
        tiles[tileAt(x, y)].samples[sampleAt(x, y)] = std::numeric_limits<float>::infinity();
    };
    for (int x = size.x; x < end.x; ++x) {
        for (int y = pixels.min.y; y < end.y; ++y) close(x, y);
    }
    for (int y = size.y; y < end.y; ++y) {
        for (int x = pixels.min.x; x < end.x; ++x) close(x, y);
    }
}

}  // namespace sightline
