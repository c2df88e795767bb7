#pragma once

#include <array>
#include <vector>

#include "culling/space.h"

namespace sightline {

/// A function of the position, counted from some origin.
struct Linear {
    float perX = 0;
    float perY = 0;
    float atOrigin = 0;
};

/// The rasteriser's buffer. For each sample it holds a closeness, 1 / w, that the driver's picture is sure to reach
/// there. Samples are stored in blocks of 4 by 4, each one cache line, and summarised in tiles of 4 by 4 blocks.
/// A tile that is empty, or covered by one triangle, holds just a plane. Indoors most are, and then the samples, which
/// are too many for the cache, are never touched.
struct DepthBuffer {
    static constexpr int kBlockShift = 2;
    static constexpr int kTileShift = 4;
    static constexpr int kBlockSide = 1 << kBlockShift;
    static constexpr int kTileSide = 1 << kTileShift;
    static constexpr int kBlockSamples = kBlockSide * kBlockSide;

    struct alignas(64) Block {
        std::array<float, kBlockSamples> samples;
    };

    enum class State : uint32_t {
        Flat,   ///< The plane stands for the samples.
        Fresh,  ///< The samples hold the values.
        Stale,  ///< The same, and looking at them again might raise `farthest`.
    };

    struct Tile {
        State state = State::Flat;
        float farthest = 0;  ///< No sample is less close. Samples only come closer, so an old value stays true.
        Linear plane;        ///< No sample is less close than this either. Its origin is the tile's centre.
    };

    /// From a tile's centre to its outer samples.
    static constexpr float kTileReach = 0.5f * (kTileSide - 1);

    void resize(const ivec2& pixels);

    /// Empties the tiles that hold these pixels. Samples beyond the screen's edge get a closeness that nothing beats.
    void clear(const PixelRect& pixels);

    // Each takes a pixel.
    size_t blockAt(int x, int y) const { return (y >> kBlockShift) * blocksPerRow + (x >> kBlockShift); }
    size_t tileAt(int x, int y) const { return (y >> kTileShift) * tileCount.x + (x >> kTileShift); }
    static int sampleAt(int x, int y) { return y % kBlockSide * kBlockSide + x % kBlockSide; }
    float at(int x, int y) const;

    ivec2 size{0};
    ivec2 tileCount{0};
    size_t blocksPerRow = 0;
    std::vector<Block> blocks;
    std::vector<Tile> tiles;
};

}  // namespace sightline
