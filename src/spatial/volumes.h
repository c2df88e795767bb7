// A bounding volume of one kind for every node of both levels, in the node's own space.
#pragma once

#include <variant>

#include "spatial/build.h"
#include "spatial/volumes/shapes.h"

namespace sightline {

struct Volumes {
    using Level = std::variant<std::vector<Sphere>, std::vector<OrientedBox>, std::vector<Dop>, std::vector<Hull>>;

    Level top;
    Level meshes;

    /// Returns `use(shapes)`, with the vector that holds a shape for each node of one level.
    template <typename User>
    auto withLevel(bool inWorld, const User& use) const {
        return std::visit(use, inWorld ? top : meshes);
    }

    size_t bytes() const;
};

/// Fits on all cores. The kind is not Aabb.
Volumes fitVolumes(const Hierarchy& hierarchy, VolumeKind kind);

}  // namespace sightline
