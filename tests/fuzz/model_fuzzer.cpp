// Our readers of glTF, OBJ with MTL, PLY, STL, CityJSON, CityGML and 3D Tiles, and what is done with their drafts, up
// to the Scene. What follows a line "@@" in the input is the file that the model refers to.

#include "fuzzing.h"
#include "import/city/city_gml.h"
#include "import/city/city_json.h"
#include "import/gltf/gltf.h"
#include "import/guess.h"
#include "import/mend.h"
#include "import/polygons/obj.h"
#include "import/polygons/ply.h"
#include "import/polygons/stl.h"
#include "import/tiles/tiles.h"
#include "scene/build.h"

using namespace sightline;
using fuzz::require;

namespace {

/// Little, so that an input which is merely large is refused rather than reported as slow.
constexpr uint64_t kMemory = 2'000'000;

Draft readTiles(const std::string& file, Reading& reading) {
    const tiles::Listing listing = tiles::list(file, reading);
    Draft draft = tiles::read(listing, tiles::Draco::GiveUp, reading).value_or(Draft());
    tiles::turnLevel(draft, listing, reading);
    return draft;
}

Draft readAny(const std::string& bytes, Reading& reading) {
    if (bytes.empty()) return readTiles("a.cmpt", reading);
    if (bytes.starts_with("<")) return city::readGml(bytes, "a.gml", reading);
    if (bytes.find("CityJSON") != std::string::npos) return city::readJson(bytes, "a.json", reading);
    if (bytes.find("geometricError") != std::string::npos) return readTiles("tileset.json", reading);
    if (bytes.starts_with("ply")) return readPly(bytes, "a.ply", reading);
    if (bytes.starts_with("solid")) return readStl(bytes, "a.stl", reading);
    if (!bytes.starts_with("{") && !bytes.starts_with("glTF")) return readObj(bytes, "a.obj", reading);
    gltf::Document document(bytes, "a.gltf", reading);
    if (document.isVersion1() || document.usesDraco()) return {};  // These are read in a child process.
    return gltf::read(document, reading);
}

void checkPromises(const Draft& draft) {
    const Model& model = draft.model;
    for (const Material& material : model.materials)
        require(material.image == kNone || material.image < draft.textures.size());
    for (const ModelMesh& mesh : model.meshes) {
        for (const ModelVertex& vertex : mesh.vertices) require(isUsable(vertex.position));
        for (const ModelPart& part : mesh.parts) {
            require(part.material < model.materials.size());
            require(part.indices.size() % (3 - static_cast<size_t>(part.topology)) == 0);
            for (const uint32_t index : part.indices) require(index < mesh.vertices.size());
        }
    }
    for (const ModelInstance& instance : model.instances) {
        require(instance.mesh < model.meshes.size() && (instance.room == kNone || instance.room < model.rooms.size()));
    }
    for (const ModelPortal& portal : model.portals) {
        for (const dvec3& point : portal.points) require(isUsable(point));
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    constexpr std::string_view kDivider = "\n@@\n";
    const std::string_view input(reinterpret_cast<const char*>(data), size);
    const size_t divider = input.find(kDivider);
    fuzz::modelFile = input.substr(0, divider);
    fuzz::referredFile = divider != std::string_view::npos ? input.substr(divider + kDivider.size()) : "";

    Progress progress;
    Reading reading{progress, Tally(kMemory)};
    try {
        Draft draft = readAny(std::string(fuzz::modelFile), reading);
        floatStep(draft);
        mendDraft(draft, "a", reading);
        checkPromises(draft);
        zenithOf(draft.model);
        draft.model.up = guessUpAxis(draft.model);
        draft.model.metresPerUnit = guessMetresPerUnit(draft.model, draft.model.up);
        for (Material& material : draft.model.materials) material.image = kNone;
        buildScene(std::move(draft.model));
    } catch (const BadModel&) {
    } catch (const FileError&) {
    }
    return 0;
}
