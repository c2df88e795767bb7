#pragma once

#include "prepare/lod/levels.h"

namespace sightline {

/// For each vertex of the levelled scene, its way to the next level. A vertex of a last level stays as it is.
std::vector<Morph> findMorphs(const LevelledScene& levelled, Motion motion, Progress& progress);

}  // namespace sightline
