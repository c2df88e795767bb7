// Each struct is taken apart by a structured binding, so that adding a field to it without naming that field here does
// not compile.
#include "import/archive.h"

#include <concepts>

namespace sightline {

template <typename T, typename... Types>
concept OneOf = (std::same_as<T, Types> || ...);

template <OneOf<ModelMesh, ModelPart, ModelPortal, AuthoredPortal, DraftPicture> T>
void transfer(Archive& archive, T& value) {
    auto& [a, b, c] = value;
    archive.fields(a, b, c);
}

template <OneOf<Image, SourceLookup, Texture> T>
void transfer(Archive& archive, T& value) {
    auto& [a, b, c, d] = value;
    archive.fields(a, b, c, d);
}

template <OneOf<SourceFile, SourceFolder> T>
void transfer(Archive& archive, T& value) {
    auto& [a, b] = value;
    archive.fields(a, b);
}

void transfer(Archive& archive, Object& object) {
    auto& [name, triangles, room, className, storey] = object;
    archive.fields(name, triangles, room, className, storey);
}

void transfer(Archive& archive, ModelInstance& instance) {
    auto& [name, mesh, transform, room, className, storey] = instance;
    archive.fields(name, mesh, transform, room, className, storey);
}

void transfer(Archive& archive, Path& path) {
    auto& [keys] = path;
    archive.fields(keys);
}

void transfer(Archive& archive, SharedChunk& shared) {
    if (!shared) shared = std::make_shared<Chunk>();
    // Only a chunk that is being read is null. It is not shared yet, and writing leaves one as it is.
    auto& [positions, attributes, indices, clusters, nodes, owners, morphs] = const_cast<Chunk&>(*shared);
    archive.fields(positions, attributes, indices, clusters, nodes, owners, morphs);
}

void transfer(Archive& archive, Material& material) {
    auto& [name, colour, emission, image, wrapU, wrapV, nearest, alphaMode, cutoff, sidedness, unlit, lightMap,
           roughness, metalness, maps] = material;
    archive.fields(name, colour, emission, image, wrapU, wrapV, nearest, alphaMode, cutoff, sidedness, unlit, lightMap,
                   roughness, metalness, maps);
}

void transfer(Archive& archive, Model& model) {
    auto& [name, images, materials, meshes, instances, rooms, portals, up, zenith, metresPerUnit, cameras, tour,
           lighting, warnings] = model;
    archive.fields(name, images, materials, meshes, instances, rooms, portals, up, zenith, metresPerUnit, cameras, tour,
                   lighting, warnings);
}

void transfer(Archive& archive, Evidence& evidence) {
    auto& [files, folders, lookups] = evidence;
    archive.fields(files, folders, lookups);
}

void transfer(Archive& archive, Draft& draft) {
    auto& [model, textures, up, metresPerUnit, floatPlacement] = draft;
    archive.fields(model, textures, up, metresPerUnit, floatPlacement);
}

void transfer(Archive& archive, Scene& scene) {
    auto& [name, chunks, meshes, instances, surfaces, images, lines, points, objects, rooms, portals, origin, bounds,
           core, nearDistance, triangleCount, clusterCount, contentHash, up, zenith, metresPerUnit, cameras, ownCamera,
           tour, lighting, warnings] = scene;
    archive.fields(name, chunks, meshes, instances, surfaces, images, lines, points, objects, rooms, portals, origin,
                   bounds, core, nearDistance, triangleCount, clusterCount, contentHash, up, zenith, metresPerUnit,
                   cameras, ownCamera, tour, lighting, warnings);
}

}  // namespace sightline
