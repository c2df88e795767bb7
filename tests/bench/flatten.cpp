// flatten SCENE OUT.glb: writes a scene as a single mesh with no instances, as a scan or a CAD export would be.
#include <cstdio>

#include "base/files.h"
#include "generate/glb_writer.h"
#include "import/import.h"

using namespace sightline;

namespace {

/// The result has a part for each material.
void append(const ModelMesh& mesh, const dmat4& transform, ModelMesh& result) {
    const auto first = static_cast<uint32_t>(result.vertices.size());
    const dmat3 forNormals = glm::transpose(glm::inverse(dmat3(transform)));
    for (ModelVertex vertex : mesh.vertices) {
        vertex.position = transform * dvec4(vertex.position, 1);
        if (vertex.normal != vec3(0)) vertex.normal = glm::normalize(forNormals * dvec3(vertex.normal));
        result.vertices.push_back(vertex);
    }
    const size_t mirrored = glm::determinant(transform) < 0 ? 1 : 0;
    for (const ModelPart& part : mesh.parts) {
        for (size_t i = 0; part.topology == Topology::Triangles && i < part.indices.size(); i += 3) {
            for (const size_t corner : {i, i + 1 + mirrored, i + 2 - mirrored}) {
                result.parts[part.material].indices.push_back(first + part.indices[corner]);
            }
        }
    }
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 3) throw std::invalid_argument("usage: flatten SCENE OUT.glb");
    Progress progress;
    Model model = importModel({argv[1]}, {}, progress);
    ModelMesh all{"all"};
    for (uint32_t material = 0; material < model.materials.size(); ++material) all.parts.push_back({material});
    for (const ModelInstance& instance : model.instances) append(model.meshes[instance.mesh], instance.transform, all);
    std::erase_if(all.parts, [](const ModelPart& part) { return part.indices.empty(); });
    model.meshes.clear();
    model.meshes.push_back(std::move(all));
    model.instances = {{"all"}};
    writeFile(argv[2], encodeGlb(model));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
