#pragma once

#include <span>
#include <vector>

#include "culling/space.h"

namespace sightline {

/// Cuts the screen into upright strips of whole tiles, and moves their borders from frame to frame to even out the
/// work.
///
/// A light frame gets a strip for each thread. A heavy one gets two smaller ones as well, which the workers cull while
/// the first are being drawn. Every strip walks the nodes that cross its borders, so more would not pay.
class StripLayout {
public:
    explicit StripLayout(size_t threads);

    size_t mostStrips() const { return heavy_.shares.size(); }

    /// Lays out the next frame.
    void place(const ivec2& size);
    std::span<const PixelRect> strips() const { return strips_; }

    /// Takes the time that each of those strips took.
    void learn(std::span<const double> milliseconds);

private:
    struct Cut {
        std::vector<double> weights;  ///< Of the time that each strip should take.
        std::vector<double> shares;   ///< Of the screen's width.
    };

    Cut light_;
    Cut heavy_;
    bool isHeavy_ = false;
    std::vector<PixelRect> strips_;
};

}  // namespace sightline
