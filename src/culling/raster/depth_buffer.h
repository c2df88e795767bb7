#pragma once

#include <array>
#include <vector>

#include "culling/space.h"

namespace sightline {

/// The rasteriser's buffer. For each sample it holds a closeness, 1 / w, that the driver's picture is sure to reach
/// there. Samples are stored in blocks of 4 by 4, each one cache line, and blocks in tiles of 4 by 4.
struct DepthBuffer {
    static constexpr int kBlockSide = 4;
    static constexpr int kBlockSamples = kBlockSide * kBlockSide;
    static constexpr int kTileSide = 16;

    struct alignas(64) Tile {
        std::array<float, size_t{kTileSide} * kTileSide> samples;
    };

    struct Summary {
        float farthest = 0;  ///< No sample is less close. Samples only come closer, so an old value stays true.
        bool stale = false;  ///< Looking at the samples again might raise it.
    };

    void resize(const ivec2& pixels);

    /// Empties the tiles that hold these pixels. Samples beyond the screen's edge get a closeness that nothing beats.
    void clear(const PixelRect& pixels);

    size_t tileAt(int x, int y) const { return size_t{1} * (y / kTileSide) * tileCount.x + x / kTileSide; }

    /// Where in its tile the block that holds a pixel starts.
    static int blockAt(int x, int y) { return (y & 12) * kTileSide + (x & 12) * kBlockSide; }
    static int sampleAt(int x, int y) { return blockAt(x, y) + (y & 3) * kBlockSide + (x & 3); }

    float at(int x, int y) const { return tiles[tileAt(x, y)].samples[sampleAt(x, y)]; }

    ivec2 size{0};
    ivec2 tileCount{0};
    std::vector<Tile> tiles;
    std::vector<Summary> summaries;
};

}  // namespace sightline
