#pragma once

#include <span>
#include <vector>

#include "culling/space.h"

namespace sightline {

/// Cuts the screen into upright strips of whole tiles, and moves their borders from frame to frame to even out the
/// work.
///
/// Each thread gets a strip, and a worker culls one more, smaller one while the first is being drawn. Every strip walks
/// the nodes that cross its borders, so more than that cost more than they gain.
class StripLayout {
public:
    explicit StripLayout(size_t threads);

    size_t mostStrips() const { return shares_.size(); }

    /// Lays out the next frame.
    void place(const ivec2& size);
    std::span<const PixelRect> strips() const { return strips_; }

    /// Takes the time that each of those strips took.
    void learn(std::span<const double> milliseconds);

private:
    std::vector<double> weights_;  ///< Of the time that each strip should take.
    std::vector<double> shares_;   ///< Of the screen's width.
    std::vector<PixelRect> strips_;
};

}  // namespace sightline
