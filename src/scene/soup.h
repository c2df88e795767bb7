#pragma once

#include <array>
#include <vector>

#include "base/prefetch.h"
#include "scene/scene.h"

namespace sightline {

/// A mesh on its way from the model to the scene: materials are resolved, clusters not yet formed.
struct Soup {
    struct Triangle {
        std::array<uint32_t, 3> vertices{};
        uint32_t surface = 0;
    };

    std::vector<vec3> positions;
    std::vector<VertexAttributes> attributes;  ///< A zero normal stands for the face's.
    std::vector<Triangle> triangles;
    std::vector<uint32_t> owners;  ///< The object of each triangle, if the soup is merged from several.

    std::shared_ptr<const SpilledSoup> spilled;  ///< As in ModelMesh.

    std::array<vec3, 3> corners(uint32_t triangle) const {
        const std::array<uint32_t, 3>& v = triangles[triangle].vertices;
        return {positions[v[0]], positions[v[1]], positions[v[2]]};
    }

    /// For a loop of its own before the triangles are used: its cache misses then overlap.
    void prefetch(uint32_t triangle) const { sightline::prefetch(&positions[triangles[triangle].vertices[0]]); }

    void reserve(size_t vertexCount, size_t triangleCount);

    /// Adds a transformed copy of another soup as the given object.
    void append(const Soup& other, const dmat4& transform, uint32_t object);
};

/// The surfaces of a material: on a closed mesh, on an open one, and on a face whose back is another face.
struct SurfaceChoice {
    uint32_t closed = 0;
    uint32_t open = 0;
    uint32_t backed = 0;
};
using SurfaceChoices = std::vector<SurfaceChoice>;

/// Fills `surfaces` with the distinct draw states of the materials.
SurfaceChoices resolveSurfaces(const std::vector<Material>& materials, std::vector<Surface>& surfaces);

/// The mesh's triangles, with each material's colour multiplied into its vertices.
Soup soupOf(const ModelMesh& mesh, const std::vector<Material>& materials, const SurfaceChoices& choices);

/// Whether the corners are in one line, as far as floats can tell. A driver snaps them to its grid, where they may
/// enclose a sample, and then divides by their true area of zero: the speck gets a depth that shows through any wall.
bool cornersInLine(const dvec3& a, const dvec3& b, const dvec3& c);

/// Scales a direction so that its largest component is 127, which keeps the most of it.
glm::i8vec4 packNormal(const vec3& direction, int8_t finish = 0);

/// Three bits of metalness above four of smoothness, so 0 is matte. Like the colour they go into the vertices, where
/// they split no cluster. shaders/scene.vert unpacks them.
int8_t packFinish(const Material& material);

}  // namespace sightline
