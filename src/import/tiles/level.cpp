#include "import/tiles/tiles.h"

namespace sightline::tiles {
namespace {

/// A box around a tilted town is mostly air, so a mesh that stands in one place is turned for good.
void turnMeshesInPlace(Model& model) {
    std::vector<uint32_t> uses(model.meshes.size());
    for (const ModelInstance& instance : model.instances) ++uses[instance.mesh];
    for (ModelInstance& instance : model.instances) {
        const dmat3 turn(instance.transform);
        if (uses[instance.mesh] > 1 || !(glm::determinant(turn) > 0)) continue;
        const dmat3 ofNormals = glm::transpose(glm::inverse(turn));
        for (ModelVertex& vertex : model.meshes[instance.mesh].vertices) {
            vertex.position = turn * dvec3(vertex.position);
            vertex.normal = normalizeOrZero(ofNormals * dvec3(vertex.normal));
        }
        for (int axis = 0; axis < 3; ++axis) instance.transform[axis] = dmat4(1)[axis];
    }
}

}  // namespace

void turnLevel(Draft& draft, const Listing& listing, Reading& reading) {
    // The root's volume does not depend on which tiles are there, so paths keep their meaning. It may be far too large.
    constexpr double kFarthestMiddle = 100'000;
    Extent extent;
    for (const ModelInstance& instance : draft.model.instances) {
        const std::vector<ModelVertex>& vertices = draft.model.meshes[instance.mesh].vertices;
        if (!vertices.empty()) extent.add(instance.transform * dvec4(vertices[0].position, 1));
    }
    if (extent.empty()) return;
    dvec3 middle = (extent.min + extent.max) / 2.0;
    if (listing.middle && isOnEarth(*listing.middle) && glm::distance(*listing.middle, middle) < kFarthestMiddle) {
        middle = *listing.middle;
    }
    if (!isOnEarth(middle)) return;
    const dmat4& fromEarth = reading.localFrame.fromEarth(middle);
    for (ModelInstance& instance : draft.model.instances) instance.transform = fromEarth * instance.transform;
    turnMeshesInPlace(draft.model);
}

}  // namespace sightline::tiles
