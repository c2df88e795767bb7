#pragma once

#include <array>
#include <string>

#include "culling/space.h"

namespace sightline {

/// A coarse bit grid of the screen (Staneker, Bartz and Meissner 2003). A row is one word.
class OccupancyMap {
public:
    static constexpr int kColumns = 64;
    static constexpr int kRows = 36;

    /// The tiles that a rectangle of pixels touches.
    struct Tiles {
        Tiles(const PixelRect& pixels, const ivec2& screen)
            : columns((~uint64_t{0} << (pixels.min.x * kColumns / screen.x)) &
                      (~uint64_t{0} >> (kColumns - 1 - pixels.max.x * kColumns / screen.x))),
              firstRow(pixels.min.y * kRows / screen.y),
              lastRow(pixels.max.y * kRows / screen.y) {}

        uint64_t columns;
        int firstRow;
        int lastRow;
    };

    void mark(const Tiles& tiles) {
        for (int row = tiles.firstRow; row <= tiles.lastRow; ++row) rows_[row] |= tiles.columns;
    }

    bool touchesAny(const Tiles& tiles) const {
        uint64_t found = 0;
        for (int row = tiles.firstRow; row <= tiles.lastRow; ++row) found |= rows_[row];
        return (found & tiles.columns) != 0;
    }

    bool coversAll(const Tiles& tiles) const {
        uint64_t found = tiles.columns;
        for (int row = tiles.firstRow; row <= tiles.lastRow; ++row) found &= rows_[row];
        return found == tiles.columns;
    }

    Image picture(const std::string& name, const u8vec4& colour) const {
        Image image{name, kColumns, kRows};
        for (int row = kRows - 1; row >= 0; --row) {
            for (int column = 0; column < kColumns; ++column) {
                image.pixels.push_back((rows_[row] >> column & 1) != 0 ? colour : u8vec4(24, 26, 32, 255));
            }
        }
        return image;
    }

private:
    std::array<uint64_t, kRows> rows_{};
};

}  // namespace sightline
