#pragma once

#include <vector>

#include "base/progress.h"
#include "scene/soup.h"

namespace sightline {

/// What a part costs beyond its triangles, in triangles, when a cut is chosen.
inline constexpr float kCutOverhead = 16;

struct Clustering {
    std::vector<uint32_t> order;  ///< The soup's triangles, cluster after cluster, sorted by surface.
    std::vector<uint32_t> ends;   ///< Where in `order` each cluster ends.
};

/// Groups triangles by surface, by place and, where they are one-sided and it pays, by normal. See
/// BuildOptions::clusterCost. `triangles` holds the boxes of some of the soup's triangles, and is reordered.
Clustering formClusters(const Soup& soup, std::span<Boxed> triangles, const std::vector<Surface>& surfaces,
                        float clusterCost, const Progress& progress);

}  // namespace sightline
