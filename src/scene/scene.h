// The prepared, immutable scene. There are three kinds of coordinates:
//   file   doubles, as the file has them; cameras and paths use these
//   world  floats, file coordinates minus Scene::origin; nothing is rotated or scaled
//   mesh   floats, what an instance's transform takes to the world
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "geometry/aabb.h"
#include "scene/model.h"

namespace sightline {

inline constexpr uint32_t kMaxClusterTriangles = 128;

/// The --faces override of the scene's own sidedness.
enum class Faces : uint8_t { Auto, One, Two };

/// What is left of a material once its colour is in the vertices: the state that a draw needs.
struct Surface {
    vec3 emission{0};
    uint32_t image = kNone;
    float alphaCutoff = 0.5f;
    Wrap wrapU = Wrap::Repeat;
    Wrap wrapV = Wrap::Repeat;
    bool nearest = false;
    AlphaMode alphaMode = AlphaMode::Opaque;
    bool twoSided = false;
    bool unlit = false;
    std::array<uint8_t, 2> padding{};

    bool operator==(const Surface&) const = default;
    bool showsBack(Faces faces) const { return faces == Faces::Auto ? twoSided : faces == Faces::Two; }

    /// Only such a surface may be taken to hide what is behind it.
    bool opaque() const { return alphaMode == AlphaMode::Opaque; }
};

/// Everything about a vertex but its position.
struct VertexLook {
    glm::i8vec4 normal{0};  ///< Times 127, in the mesh's space; w is unused.
    u8vec4 colour{255};     ///< Material times vertex colour, in sRGB with straight alpha.
    vec2 uv{0};
};

/// At most kMaxClusterTriangles neighbouring triangles of one surface, which own a run of vertices.
struct Cluster {
    Aabb box;  ///< In the mesh's space.
    uint32_t firstTriangle = 0;
    uint32_t triangleCount = 0;
    uint32_t firstVertex = 0;
    uint32_t vertexCount = 0;
    uint32_t surface = 0;
};

/// A run of clusters, sorted by surface, and so a run of triangles. Never empty.
struct Mesh {
    Aabb box;
    uint32_t firstCluster = 0;
    uint32_t clusterCount = 0;
    uint32_t firstTriangle = 0;
    uint32_t triangleCount = 0;
    uint32_t instanceCount = 0;
    uint32_t firstOwner = kNone;  ///< For a mesh merged from small objects: its start in Scene::owners.
};

struct Instance {
    mat4x3 transform{1};  ///< From the mesh to the world; always invertible.
    Aabb box;             ///< In the world.
    uint32_t mesh = 0;
    uint32_t object = kNone;  ///< kNone for a merged mesh; see Scene::objectOf().
    uint32_t mirrored = 0;    ///< 1 if the transform turns anticlockwise faces clockwise.
};

/// One instance of the model, as the user knows it. Small ones share a merged Instance.
struct Object {
    std::string name;
    uint32_t triangles = 0;
    uint32_t room = kNone;
};

/// An authored opening, as in ModelPortal but in the world.
struct AuthoredPortal {
    uint32_t room = 0;
    std::string other;
    std::vector<vec3> points;
};

/// A corner of a line, or a point, in the world. They are always drawn, hide nothing and are not counted.
struct Stroke {
    vec3 position{0};
    u8vec4 colour{255};
};

struct Scene {
    std::string name;

    std::vector<vec3> positions;  ///< In their mesh's space.
    std::vector<VertexLook> looks;
    std::vector<uint32_t> indices;  ///< Three a triangle, into `positions` and `looks`.
    std::vector<Cluster> clusters;
    std::vector<Mesh> meshes;
    std::vector<Instance> instances;
    std::vector<Surface> surfaces;
    std::vector<Image> images;
    std::vector<Stroke> lines;
    std::vector<Stroke> points;

    std::vector<Object> objects;
    std::vector<uint32_t> owners;  ///< The object of each triangle of the merged meshes.
    std::vector<std::string> rooms;
    std::vector<AuthoredPortal> portals;

    dvec3 origin{0};
    Aabb bounds;                 ///< Of everything, in the world.
    Aabb core;                   ///< The same without far outliers: what speed and the opening view follow.
    float nearDistance = 0.1f;   ///< Of the near plane.
    uint64_t triangleCount = 0;  ///< With instances expanded; under 2^32.
    uint64_t clusterCount = 0;   ///< With instances expanded.
    uint64_t contentHash = 0;    ///< Of all that decides visibility; stored side tables are tied to it.

    UpAxis up = UpAxis::Y;
    double metresPerUnit = 1;
    std::vector<Camera> cameras;  ///< Never empty; the first is the opening view.
    Path tour;                    ///< Empty if the model had none.
    Lighting lighting;
    std::vector<std::string> warnings;

    std::span<const Cluster> clustersOf(const Mesh& mesh) const {
        return std::span(clusters).subspan(mesh.firstCluster, mesh.clusterCount);
    }

    /// A triangle's corners in its mesh's space.
    std::array<vec3, 3> corners(uint32_t triangle) const {
        const uint32_t* index = &indices[size_t{triangle} * 3];
        return {positions[index[0]], positions[index[1]], positions[index[2]]};
    }

    /// A triangle's corners in the world, anticlockwise from its front even if the instance is mirrored.
    std::array<vec3, 3> worldCorners(const Instance& instance, uint32_t triangle) const;

    /// The cluster that holds a triangle.
    uint32_t clusterOf(uint32_t triangle) const;

    /// The object that a triangle of an instance came from.
    uint32_t objectOf(const Instance& instance, uint32_t triangle) const;
};

}  // namespace sightline
