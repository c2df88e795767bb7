#pragma once

#include "techniques/lod/levels.h"

namespace sightline {

/// From one level to the next, each by the root of its tree.
struct MorphStep {
    uint32_t from = 0;
    uint32_t to = 0;
    float error = 0;  ///< Of the level that it leads to.
};

/// For each vertex of a chunk of levels, its way to the next level. A vertex of a last level stays as it is.
std::vector<Morph> findMorphs(const Chunk& geometry, std::span<const MorphStep> steps, Motion motion,
                              const Progress& progress);

}  // namespace sightline
