// Where the open edges of pieces meet in the world.
#pragma once

#include "techniques/shared/shells.h"

namespace sightline {

/// A stretch of open edge with no other corner on it, so that edges that meet in a T share whole seams.
struct Seam {
    double height = 0;  ///< Of its higher end.
    double length = 0;
    std::vector<uint32_t> pieces;
};

struct SeamUse {
    uint32_t seam = 0;
    int direction = 1;  ///< 1 or -1.
};

struct Seams {
    std::vector<Seam> seams;  ///< The highest first.
    std::vector<std::vector<SeamUse>> ofPiece;
};

/// Corners within the tolerance of each other, or of an edge, count as meeting it.
Seams findSeams(const std::vector<PlacedPiece>& pieces, int up, const SceneScale& scale, const Progress& progress);

}  // namespace sightline
