// The screen cut into pieces of work, each small enough for one thread to finish between two frames.
#pragma once

#include "views/hidden/facets.h"

namespace sightline {

struct ScreenTile {
    PixelRect rect;
    int height = 0;               ///< Before the edge of the screen cut it: a power of two.
    std::vector<uint32_t> draws;  ///< Those that may come within Projector::kMargin of it.
};

struct Tiling {
    int height = 64;    ///< A power of two.
    bool rows = false;  ///< Tiles are as wide as the screen. Otherwise they are square.
};

/// Crowded tiles are made smaller. The middle of the screen comes first.
std::vector<ScreenTile> makeTiles(const Projector& projector, std::span<const Draw> draws, const ivec2& size,
                                  const Tiling& tiling);

}  // namespace sightline
