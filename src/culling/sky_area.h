#pragma once

#include <span>
#include <utility>
#include <vector>

#include "culling/pixel_rect.h"

namespace sightline {

/// Where the sky may show, because nothing solid is known to be drawn there. It is kept coarse, as a rectangle in each
/// square of the screen, since every rectangle costs a draw.
class SkyArea {
public:
    static constexpr int kSquareSide = 64;

    /// Whether nothing is known. That is how it starts.
    bool everywhere() const { return squares_.empty(); }
    void setEverywhere() { squares_.clear(); }

    /// For a screen of this size.
    void setNowhere(const ivec2& size) {
        const ivec2 squares = (size + kSquareSide - 1) / kSquareSide;
        columns_ = squares.x;
        squares_.assign(size_t{1} * squares.x * squares.y, {});
    }

    /// The pixels must lie in one square.
    void add(const PixelRect& pixels) {
        PixelRect& square = squares_[pixels.min.y / kSquareSide * columns_ + pixels.min.x / kSquareSide];
        square = square.around(pixels);
    }

    /// Visits rectangles that do not overlap, and hold all that was added: one for each run of squares in a row.
    template <typename Visitor>
    void forEachRect(const Visitor& visit) const {
        for (size_t first = 0; first < squares_.size(); first += columns_) {
            PixelRect run;
            for (const PixelRect& square : std::span(squares_).subspan(first, columns_)) {
                if (!square.empty()) {
                    run = run.around(square);
                } else if (!run.empty()) {
                    visit(std::exchange(run, {}));
                }
            }
            if (!run.empty()) visit(run);
        }
    }

private:
    int columns_ = 0;
    std::vector<PixelRect> squares_;  ///< Row by row, from the bottom left.
};

}  // namespace sightline
