#include "import/import.h"

#include <assimp/GltfMaterial.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <assimp/Importer.hpp>

#include "base/files.h"
#include "import/image_file.h"
#include "import/text.h"

namespace sightline {
namespace {

Material convertMaterial(const aiScene& scene, const aiMaterial& source, const std::string& file, Model& model) {
    Material material;
    aiColor4D colour(0.8f, 0.8f, 0.8f, 1);
    source.Get(AI_MATKEY_COLOR_DIFFUSE, colour);
    source.Get(AI_MATKEY_OPACITY, colour.a);
    material.colour = {colour.r, colour.g, colour.b, colour.a};
    material.alphaMode = colour.a < 1 ? AlphaMode::Blend : AlphaMode::Opaque;
    aiString text;
    if (source.Get(AI_MATKEY_GLTF_ALPHAMODE, text) == AI_SUCCESS) {
        const std::string mode = text.C_Str();
        material.alphaMode = mode == "BLEND" ? AlphaMode::Blend : mode == "MASK" ? AlphaMode::Mask : AlphaMode::Opaque;
        int twoSided = 0;
        source.Get(AI_MATKEY_TWOSIDED, twoSided);
        material.sidedness = twoSided != 0 ? Sidedness::Two : Sidedness::One;
    }
    if (source.GetTexture(aiTextureType_DIFFUSE, 0, &text) != AI_SUCCESS) return material;
    try {
        const aiTexture* embedded = scene.GetEmbeddedTexture(text.C_Str());
        model.images.push_back(
            embedded != nullptr
                ? decodeImage({reinterpret_cast<const char*>(embedded->pcData), embedded->mWidth}, text.C_Str())
                : readImage(file.substr(0, file.rfind('/') + 1) + text.C_Str()));
        material.image = static_cast<uint32_t>(model.images.size() - 1);
    } catch (const FileError& error) {
        model.warnings.emplace_back(error.what());
    }
    return material;
}

ModelMesh convertMesh(const aiMesh& source, uint32_t firstMaterial) {
    ModelMesh mesh{source.mName.C_Str(), std::vector<ModelVertex>(source.mNumVertices), {}};
    for (unsigned i = 0; i < source.mNumVertices; ++i) {
        ModelVertex& vertex = mesh.vertices[i];
        vertex.position = {source.mVertices[i].x, source.mVertices[i].y, source.mVertices[i].z};
        if (source.HasNormals()) vertex.normal = {source.mNormals[i].x, source.mNormals[i].y, source.mNormals[i].z};
        if (source.HasTextureCoords(0)) vertex.uv = {source.mTextureCoords[0][i].x, 1 - source.mTextureCoords[0][i].y};
        if (const aiColor4D* c = source.mColors[0]) vertex.colour = {c[i].r, c[i].g, c[i].b, c[i].a};
    }
    ModelPart& part = mesh.parts.emplace_back();
    part.material = firstMaterial + source.mMaterialIndex;
    for (unsigned i = 0; i < source.mNumFaces; ++i) {
        const aiFace& face = source.mFaces[i];
        if (face.mNumIndices == 3) part.indices.insert(part.indices.end(), face.mIndices, face.mIndices + 3);
    }
    return mesh;
}

void place(const aiNode& node, const dmat4& parent, uint32_t firstMesh, Model& model) {
    dmat4 local;
    for (int i = 0; i < 16; ++i) local[i % 4][i / 4] = node.mTransformation[i / 4][i % 4];
    const dmat4 transform = parent * local;
    for (unsigned i = 0; i < node.mNumMeshes; ++i) {
        model.instances.push_back({node.mName.C_Str(), firstMesh + node.mMeshes[i], transform});
    }
    for (unsigned i = 0; i < node.mNumChildren; ++i) place(*node.mChildren[i], transform, firstMesh, model);
}

}  // namespace

Model importModel(const std::vector<std::string>& files, const ImportOptions& options, Progress& progress) {
    Model model;
    for (const std::string& file : files) {
        progress.begin("Reading " + file);
        if (model.name.empty()) model.name = file.substr(file.rfind('/') + 1);
        Assimp::Importer importer;
        const aiScene* scene = importer.ReadFile(file, aiProcess_Triangulate | aiProcess_ValidateDataStructure);
        if (scene == nullptr) throw FileError(file, importer.GetErrorString());
        const auto firstMaterial = static_cast<uint32_t>(model.materials.size());
        place(*scene->mRootNode, dmat4(1), static_cast<uint32_t>(model.meshes.size()), model);
        for (unsigned i = 0; i < scene->mNumMaterials; ++i) {
            model.materials.push_back(convertMaterial(*scene, *scene->mMaterials[i], file, model));
        }
        for (unsigned i = 0; i < scene->mNumMeshes; ++i) {
            model.meshes.push_back(convertMesh(*scene->mMeshes[i], firstMaterial));
        }
    }
    model.up = options.up.value_or(UpAxis::Y);
    model.metresPerUnit = options.metresPerUnit.value_or(1);
    return model;
}

std::vector<std::string> modelExtensions() {
    std::string list;
    Assimp::Importer().GetExtensionList(list);
    std::vector<std::string> extensions;
    for (size_t at = list.find("*."); at != std::string::npos; at = list.find("*.", at + 2)) {
        extensions.push_back(lowerAscii(list.substr(at + 2, list.find(';', at) - at - 2)));
    }
    std::sort(extensions.begin(), extensions.end());
    return extensions;
}

}  // namespace sightline
