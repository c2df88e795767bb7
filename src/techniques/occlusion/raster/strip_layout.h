#pragma once

#include <array>
#include <span>
#include <vector>

#include "culling/space.h"

namespace sightline {

/// Cuts the screen into upright strips of whole tiles, and moves their borders from frame to frame to even out the
/// work.
///
/// A light frame gets a strip for each thread. A heavy one gets two smaller ones as well, which the workers cull while
/// the first are being drawn. Every strip walks the nodes that cross its borders, so more pay only in a dense frame,
/// whose drawing should begin early and keeps its thread busy.
class StripLayout {
public:
    explicit StripLayout(size_t threads);

    size_t mostStrips() const { return cuts_.back().shares.size(); }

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

    size_t threads_;
    std::array<Cut, 3> cuts_;  ///< For light, heavy and dense frames.
    size_t cut_ = 0;
    std::vector<PixelRect> strips_;
};

}  // namespace sightline
