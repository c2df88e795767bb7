// The prepared, immutable scene, as it was loaded; spatial/world.h has what is there now.
// There are three kinds of coordinates:
//   file   doubles, as the file has them; cameras and paths use these
//   world  floats, file coordinates minus Scene::origin; nothing is rotated or scaled
//   chunk  floats, what an instance's transform takes to the world
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "scene/chunk.h"
#include "scene/model.h"

namespace sightline {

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
    bool lightMap = false;
    bool smoothed = false;  ///< Its normals were made from its faces, and so are on their fronts.
    TextureMaps maps;

    bool operator==(const Surface&) const = default;
    bool showsBack(Faces faces) const { return faces == Faces::Auto ? twoSided : faces == Faces::Two; }

    bool textured() const { return image != kNone || anyOf(maps); }

    /// Only such a surface may be taken to hide what is behind it.
    bool opaque() const { return alphaMode == AlphaMode::Opaque; }
};

/// The run of chunks that one mesh of the model, or one group of merged small objects, was cut into. Wherever the mesh
/// stands, the scene has a run of instances, one for each of its chunks in order.
struct Mesh {
    Aabb box;
    uint32_t firstChunk = 0;
    uint32_t chunkCount = 0;
    uint32_t triangleCount = 0;
    uint32_t placements = 0;  ///< How many such runs of instances there are.
};

/// One instance of the model, as the user knows it. Small ones share a merged Instance.
struct Object {
    std::string name;
    uint32_t triangles = 0;
    uint32_t room = kNone;
    std::string className;
    std::string storey;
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

    std::vector<SharedChunk> chunks;
    std::vector<Mesh> meshes;
    std::vector<Instance> instances;
    std::vector<Surface> surfaces;
    std::vector<Image> images;
    std::vector<Stroke> lines;
    std::vector<Stroke> points;

    std::vector<Object> objects;
    std::vector<std::string> rooms;
    std::vector<AuthoredPortal> portals;

    dvec3 origin{0};
    Aabb bounds;                 ///< Of everything, in the world.
    Aabb core;                   ///< The same without far outliers: what speed and the opening view follow.
    float nearDistance = 0.1f;   ///< Of the near plane.
    uint64_t triangleCount = 0;  ///< With instances expanded; under 2^32.
    uint64_t clusterCount = 0;   ///< With instances expanded.
    uint64_t contentHash = 0;    ///< Of all that decides visibility; stored side tables are tied to it.

    UpAxis up = UpAxis::Y;        ///< What the techniques that need floors and walls go by.
    std::optional<dvec3> zenith;  ///< As in Model.
    double metresPerUnit = 1;
    std::vector<Camera> cameras;  ///< Never empty; the first is the opening view.
    bool ownCamera = true;        ///< False if the opening view is an overview that was made for it.
    Path tour;                    ///< Empty if the model had none.
    Lighting lighting;
    std::vector<std::string> warnings;

    /// Straight up for cameras, the sky and the sun.
    dvec3 vertical() const { return zenith.value_or(upVector(up)); }

    /// Turns a direction that is given with Y up into the scene.
    dvec3 fromYUp(const dvec3& direction) const;

    std::span<const SharedChunk> chunksOf(const Mesh& mesh) const {
        return std::span(chunks).subspan(mesh.firstChunk, mesh.chunkCount);
    }
    const Chunk& chunkOf(const Instance& instance) const { return *chunks[instance.chunk]; }

    /// The index of the mesh that an instance's chunk is part of.
    uint32_t meshOf(const Instance& instance) const;

    /// Calls `visit(mesh index, instance index)` for each place where a mesh stands, with the first instance of the
    /// run.
    template <typename Visitor>
    void forEachPlacement(const Visitor& visit) const {
        for (uint32_t index = 0; index < instances.size();) {
            const uint32_t mesh = meshOf(instances[index]);
            visit(mesh, index);
            index += meshes[mesh].chunkCount;
        }
    }

    // Of all chunks, each counted once.
    size_t storedTriangles() const;
    size_t storedVertices() const;
};

}  // namespace sightline
