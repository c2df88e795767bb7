#pragma once

#include <functional>

#include "base/progress.h"
#include "techniques/lod/facets.h"

namespace sightline {

struct Simplified {
    std::vector<MeshFacet> facets;  ///< Never empty.
    float error = 0;
};

struct SimplifyLimits {
    float startError = 0;  ///< What the source has already.
    float lastError = 0;   ///< No more levels are tried beyond this.

    /// Whether the point of one of the chunk's vertices has to stay.
    std::function<bool(uint32_t vertex)> pinned;
};

/// Ever simpler versions of the source, with ever larger errors. Each uses only points of the one before.
std::vector<Simplified> simplify(std::span<const MeshFacet> source, const SimplifyLimits& limits,
                                 const Progress& progress);

}  // namespace sightline
