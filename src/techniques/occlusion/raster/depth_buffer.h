#pragma once

#include <span>
#include <vector>

#include "base/aligned_array.h"
#include "culling/sky_area.h"
#include "culling/space.h"

namespace sightline {

/// The rasteriser's buffer for one strip of the screen. For each sample it holds an inverse depth (1 / w in
/// perspective, else the depth) that the driver's picture is sure to reach there.
///
/// It has three levels, each a grid of 4 by 4 and so one SIMD vector: samples in a block, blocks in a tile, and tiles
/// in a region. A tile that is empty, or covered by one triangle, holds just a plane. Indoors most are, and then the
/// samples, which are too many for the cache, are never touched.
struct DepthBuffer {
    static constexpr int kBlockShift = 2;
    static constexpr int kTileShift = 4;
    static constexpr int kRegionShift = 6;
    static constexpr int kBlockSide = 1 << kBlockShift;
    static constexpr int kTileSide = 1 << kTileShift;
    static constexpr int kRegionSide = 1 << kRegionShift;

    /// From a tile's centre to its outer samples.
    static constexpr float kTileReach = 0.5f * (kTileSide - 1);

    /// A value for each square of a grid, row by row from the bottom left.
    static constexpr int kGridSquares = 16;
    using Grid = AlignedArray<float, kGridSquares>;

    struct Block {
        Grid samples;
    };

    enum State : int32_t {
        kFlat,   ///< The plane stands for the samples.
        kFresh,  ///< The samples hold the values.
        kStale,  ///< The same, and looking at them again might raise `farthest`.
    };

    /// What is known of each of its tiles.
    struct Region {
        AlignedArray<int32_t, kGridSquares> state;
        Grid farthest;  ///< No sample is less close. Samples only come closer, so an old value stays true.

        // A plane that no sample is less close than either.
        Grid atCentre;
        Grid perX;
        Grid perY;
    };

    /// How many blocks it needs for these pixels, which start at a tile's corner.
    static size_t blocksFor(const PixelRect& part);

    /// Becomes an empty buffer for these pixels, which keeps its samples in `room`. Samples of the last tiles that lie
    /// beyond them get an inverse depth that nothing beats.
    void reset(const PixelRect& part, std::span<Block> room);

    /// Adds the tiles that are not known to be covered.
    void addOpenTiles(SkyArea& sky) const;

    // Each takes a pixel of the screen.
    Block& blockAt(int x, int y) { return blocks[blockIndex(x, y)]; }
    Region& regionAt(int x, int y) { return regions[regionIndex(x, y)]; }
    static int tileInRegion(int x, int y) { return (y >> kTileShift & 3) * 4 + (x >> kTileShift & 3); }
    static int sampleInBlock(int x, int y) { return (y & 3) * 4 + (x & 3); }
    float at(int x, int y) const;

    int blockIndex(int x, int y) const { return (y >> kBlockShift) * blocksPerRow + (x >> kBlockShift) - firstBlock; }
    ivec2 cornerOfBlock(int index) const {
        return ivec2(index % blocksPerRow + firstBlock, index / blocksPerRow) * kBlockSide;
    }
    int regionIndex(int x, int y) const {
        return (y >> kRegionShift) * regionsPerRow + (x >> kRegionShift) - firstRegion;
    }

    PixelRect pixels;
    int firstBlock = 0;  ///< The screen's columns at which the rows start.
    int firstRegion = 0;
    int blocksPerRow = 0;
    int regionsPerRow = 0;
    AlignedArray<int32_t, kGridSquares> blockSteps{};  ///< From the first block of a grid to each of them.
    std::span<Block> blocks;
    std::vector<Region> regions;
};

}  // namespace sightline
