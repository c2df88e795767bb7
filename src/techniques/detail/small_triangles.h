// Finds the triangles of a cluster that fall between the samples, many at a time.
#pragma once

#include <array>

#include "culling/frame.h"

namespace sightline {

/// How a cluster that is clear of the near plane lands on the screen. Pixel (i, j) has its sample at exactly (i, j).
struct SampleProjection {
    std::array<vec4, 3> rows;  ///< From the chunk's space to (x w, y w, w).
    float margin = 0;          ///< The driver's corners lie within this of ours, along each axis.
};

/// All but those that surely cover no sample. Bits beyond the cluster's triangles mean nothing.
TriangleMask trianglesNearSamples(const Chunk& chunk, const Cluster& cluster, const SampleProjection& projection);

}  // namespace sightline
