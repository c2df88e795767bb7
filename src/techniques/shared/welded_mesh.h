// Which triangles of a mesh are joined, whatever the normals and clusters that keep their vertices apart.
#pragma once

#include <array>
#include <vector>

#include "scene/scene.h"

namespace sightline {

struct WeldedTriangle {
    std::array<uint32_t, 3> corners{};  ///< Into WeldedMesh::points, all different.

    /// Across the edge from each corner to the next: the triangle of the same object that runs along it the other
    /// way, if just those two meet there. Else kNone.
    std::array<uint32_t, 3> neighbours{kNone, kNone, kNone};

    uint32_t object = kNone;  ///< Set only in a merged mesh.
    bool twoSided = false;
    bool glass = false;
};

struct WeldedMesh {
    std::vector<vec3> points;  ///< In the mesh's space. Each object has its own.
    std::vector<WeldedTriangle> triangles;
};

struct WeldOptions {
    float leastEdge = 0;  ///< Triangles with no edge this long are left out.
    bool glass = false;   ///< Whether blended triangles are taken as well as opaque ones.
};

/// Joins triangles wherever their corners are exactly equal.
WeldedMesh weld(const Scene& scene, const Mesh& mesh, const WeldOptions& options = {});

/// For each mesh, the most that any of its instances stretches one of its axes.
std::vector<float> largestScales(const Scene& scene);

}  // namespace sightline
