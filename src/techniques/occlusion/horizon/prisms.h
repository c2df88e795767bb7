// The occluders of `horizon`: prisms inside whatever the scene encloses, and a tree to find the near ones by.
#pragma once

#include <vector>

#include "culling/side_tables.h"
#include "techniques/occlusion/horizon/fitting.h"

namespace sightline {

struct Building {
    Shell shell;
    std::vector<Prism> prisms;  ///< Never empty.
    double inset = 0;           ///< What its prisms keep from the shell: more than all rounding of either.
};

struct PrismSet {
    int up = 1;
    std::vector<std::vector<Piece>> pieces;  ///< The shells point into it.
    std::vector<Building> buildings;
    std::vector<Node> nodes;  ///< A BVH in the world; a leaf's `first` is a building. Empty if there is none.
    size_t prismCount = 0;
    std::vector<uint8_t> occluders;  ///< For each instance, 1 if a building is made of it.
    float usualWidth = 0;            ///< The median, over the buildings, of the diagonal of their plans.
};

PrismSet findPrisms(const Scene& scene, Progress& progress);
Pending<PrismSet> requestPrisms(const Scene& scene, SideTables& tables);

}  // namespace sightline
