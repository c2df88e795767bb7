#pragma once

#include <vector>

#include "base/progress.h"
#include "scene/soup.h"

namespace sightline {

struct Clustering {
    std::vector<uint32_t> order;  ///< The soup's triangles, cluster after cluster, sorted by surface.
    std::vector<uint32_t> ends;   ///< Where in `order` each cluster ends.
};

/// Groups triangles by surface, by place and, where they are one-sided, by normal. See BuildOptions::clusterCost.
Clustering formClusters(const Soup& soup, const std::vector<Surface>& surfaces, float clusterCost,
                        const Progress& progress);

}  // namespace sightline
