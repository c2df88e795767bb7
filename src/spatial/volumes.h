// A bounding volume of one kind for every node of the top tree and the chunks, in the node's own space.
#pragma once

#include <variant>

#include "spatial/per_chunk.h"
#include "spatial/volumes/shapes.h"

namespace sightline {

struct Volumes {
    using Shapes = std::variant<std::vector<Sphere>, std::vector<OrientedBox>, std::vector<Dop>, std::vector<Hull>>;

    Shapes top;
    PerChunk<Shapes> chunks;

    /// Returns `use(shapes)`, with the vector that holds a shape for each node of a chunk, or for kNone of the top
    /// tree.
    template <typename User>
    auto withShapes(uint32_t chunk, const User& use) const {
        return std::visit(use, chunk == kNone ? top : chunks[chunk]);
    }

    /// Fits, on all cores, the kind that the top tree's options name, which is not Aabb. Only chunks that are new need
    /// it.
    void fitChunks(const Hierarchy& hierarchy);

    /// The same, and then the top tree's.
    void fit(const Hierarchy& hierarchy);

    size_t bytes() const;
};

}  // namespace sightline
