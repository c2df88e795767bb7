#include "scene/build.h"

#include <tbb/parallel_for.h>

#include <atomic>
#include "base/hash.h"
#include "scene/colour.h"
#include "scene/framing.h"
#include "scene/merging.h"
#include "scene/smoothing.h"

namespace sightline {
namespace {

/// Squares of distances, and their products with the screen's size, must still fit a float.
constexpr float kLargestCoordinate = 1e15f;

std::vector<Aabb> meshBoxes(const Model& model) {
    std::vector<Aabb> boxes(model.meshes.size());
    tbb::parallel_for(size_t{0}, boxes.size(), [&](size_t i) {
        for (const ModelPart& part : model.meshes[i].parts) {
            for (const uint32_t index : part.indices) boxes[i].add(model.meshes[i].vertices[index].position);
        }
    });
    return boxes;
}

/// From here on, the model's transforms lead to the world.
void shiftToWorld(Model& model, const std::vector<Aabb>& boxes, Scene& scene) {
    scene.origin = chooseOrigin(model, boxes);
    for (ModelInstance& instance : model.instances) {
        instance.transform[3] -= dvec4(scene.origin, 0);
        const Aabb& local = boxes[instance.mesh];
        if (local.empty()) continue;
        const vec3 reach = transformed(local, mat4x3(instance.transform)).magnitude() + local.magnitude();
        if (!(reach.x + reach.y + reach.z < kLargestCoordinate)) {
            throw FileError(scene.name, "\"" + instance.name + "\" has coordinates beyond 1e15, which cannot be drawn");
        }
    }
    for (const ModelPortal& portal : model.portals) {
        AuthoredPortal& shifted = scene.portals.emplace_back(AuthoredPortal{portal.room, portal.other});
        for (const dvec3& point : portal.points) shifted.points.emplace_back(point - scene.origin);
    }
}

void collectStrokes(const Model& model, Scene& scene) {
    for (const ModelInstance& instance : model.instances) {
        const ModelMesh& mesh = model.meshes[instance.mesh];
        for (const ModelPart& part : mesh.parts) {
            if (part.topology == Topology::Triangles) continue;
            for (const uint32_t index : part.indices) {
                const ModelVertex& vertex = mesh.vertices[index];
                (part.topology == Topology::Lines ? scene.lines : scene.points)
                    .push_back({instance.transform * dvec4(vertex.position, 1),
                                packSrgb(vertex.colour * model.materials[part.material].colour)});
            }
        }
    }
}

std::vector<Soup> takeSoups(Model& model, Scene& scene) {
    const SurfaceChoices choices = resolveSurfaces(model.materials, scene.surfaces);
    std::vector<Soup> soups(model.meshes.size());
    tbb::parallel_for(size_t{0}, soups.size(), [&](size_t i) {
        soups[i] = soupOf(model.meshes[i], model.materials, choices);
        model.meshes[i] = {};
    });
    for (Soup& soup : soups) smoothDenseSoup(soup, scene.surfaces);
    return soups;
}

void listObjects(Model& model, const std::vector<Soup>& soups, Scene& scene) {
    scene.objects.reserve(model.instances.size());
    for (ModelInstance& instance : model.instances) {
        const size_t triangles = soups[instance.mesh].triangles.size();
        scene.objects.push_back({std::move(instance.name), static_cast<uint32_t>(triangles), instance.room,
                                 std::move(instance.className), std::move(instance.storey)});
        scene.triangleCount += triangles;
    }
    if (scene.triangleCount >= kNone) throw FileError(scene.name, "has more than 4,294 million triangles");
    if (scene.triangleCount == 0 && scene.lines.empty() && scene.points.empty()) {
        throw FileError(scene.name, "has nothing to draw");
    }
}

/// A soup, and the places where it stands. Each of those has the soup's index in the place of a chunk.
struct PlacedSoups {
    std::vector<Soup> soups;
    std::vector<Instance> placements;
};

PlacedSoups placeSoups(const Model& model, std::vector<Soup> soups, const std::vector<Aabb>& boxes) {
    const std::vector<bool> chosen = chooseMerged(model.instances, soups);
    PlacedSoups placed;
    for (MergedSoup& merged : mergeInstances(model.instances, chosen, soups, boxes)) {
        Instance& instance =
            placed.placements.emplace_back(Instance{.chunk = static_cast<uint32_t>(placed.soups.size())});
        instance.transform[3] = merged.position;
        placed.soups.push_back(std::move(merged.soup));
    }

    std::vector<uint32_t> meshOf(soups.size(), kNone);
    for (uint32_t object = 0; object < model.instances.size(); ++object) {
        const ModelInstance& source = model.instances[object];
        if (chosen[object]) continue;
        if (meshOf[source.mesh] == kNone) {
            if (soups[source.mesh].triangles.empty()) continue;
            meshOf[source.mesh] = static_cast<uint32_t>(placed.soups.size());
            placed.soups.push_back(std::move(soups[source.mesh]));
        }
        const uint32_t mirrored = glm::determinant(dmat3(source.transform)) < 0 ? 1 : 0;
        placed.placements.push_back({mat4x3(source.transform), {}, meshOf[source.mesh], object, mirrored});
    }
    return placed;
}

void addMeshes(std::vector<Soup> soups, const BuildOptions& options, Progress& progress, Scene& scene) {
    std::vector<std::vector<Chunk>> built(soups.size());
    std::atomic<size_t> done = 0;
    tbb::parallel_for(size_t{0}, soups.size(), [&](size_t i) {
        built[i] = buildChunks(soups[i], scene.surfaces, options, progress);
        soups[i] = {};
        progress.advance(static_cast<double>(++done) / static_cast<double>(soups.size()));
    });
    for (std::vector<Chunk>& chunks : built) {
        Mesh& mesh = scene.meshes.emplace_back(Mesh{.firstChunk = static_cast<uint32_t>(scene.chunks.size()),
                                                    .chunkCount = static_cast<uint32_t>(chunks.size())});
        for (Chunk& chunk : chunks) {
            mesh.box.add(chunk.box());
            mesh.triangleCount += chunk.triangleCount();
            scene.chunks.push_back(std::make_shared<const Chunk>(std::move(chunk)));
        }
    }
}

void addInstances(const std::vector<Instance>& placements, Scene& scene) {
    scene.instances.reserve(placements.size());
    for (Instance instance : placements) {
        Mesh& mesh = scene.meshes[instance.chunk];
        ++mesh.placements;
        for (instance.chunk = mesh.firstChunk; instance.chunk < mesh.firstChunk + mesh.chunkCount; ++instance.chunk) {
            instance.box = transformed(scene.chunkOf(instance).box(), instance.transform);
            scene.clusterCount += scene.chunkOf(instance).clusterCount();
            scene.instances.push_back(instance);
        }
    }
}

uint64_t contentHashOf(const Scene& scene) {
    std::vector<uint64_t> ofChunks(scene.chunks.size());
    tbb::parallel_for(size_t{0}, ofChunks.size(), [&](size_t i) { ofChunks[i] = scene.chunks[i]->contentHash(); });
    uint64_t hash = hashRange(scene.instances, hashRange(scene.surfaces, hashRange(ofChunks)));
    const std::array<double, 3> measures = {static_cast<double>(scene.up), scene.metresPerUnit, scene.nearDistance};
    hash = hashRange(measures, hash);
    for (const std::string& room : scene.rooms) hash = hashRange(room, hash);
    for (const Object& object : scene.objects) hash = hashBytes(&object.room, sizeof object.room, hash);
    for (const AuthoredPortal& portal : scene.portals) {
        hash = hashRange(portal.points, hashRange(portal.other, hash + portal.room));
    }
    return hash;
}

}  // namespace

Scene buildScene(Model model, Progress& progress, const BuildOptions& options) {
    Scene scene{.name = std::move(model.name),
                .images = std::move(model.images),
                .rooms = std::move(model.rooms),
                .up = model.up,
                .zenith = model.zenith,
                .metresPerUnit = model.metresPerUnit,
                .cameras = std::move(model.cameras),
                .tour = std::move(model.tour),
                .lighting = model.lighting,
                .warnings = std::move(model.warnings)};

    progress.begin("Preparing meshes");
    const std::vector<Aabb> boxes = meshBoxes(model);
    shiftToWorld(model, boxes, scene);
    collectStrokes(model, scene);
    std::vector<Soup> soups = takeSoups(model, scene);
    listObjects(model, soups, scene);
    progress.advance(0.5);
    PlacedSoups placed = placeSoups(model, std::move(soups), boxes);

    progress.begin("Forming clusters");
    addMeshes(std::move(placed.soups), options, progress, scene);
    addInstances(placed.placements, scene);
    frameScene(scene);
    scene.contentHash = contentHashOf(scene);
    return scene;
}

Scene buildScene(Model model) {
    Progress progress;
    return buildScene(std::move(model), progress);
}

}  // namespace sightline
