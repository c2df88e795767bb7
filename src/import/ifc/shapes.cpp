#include "import/ifc/shapes.h"

#include <algorithm>
#include <filesystem>
#include <thread>

#include "base/files.h"
#include "base/temporary_folder.h"
#include "import/archive.h"
#include "import/child_reader.h"
#include "import/gltf/gltf.h"
#include "import/ifc/placement.h"
#include "import/ifc/rewrite.h"
#include "platform/this_process.h"
#include "scene/colour.h"

namespace sightline::ifc {
namespace {

void turnToZUp(Model& model, double scale) {
    const dmat4 turn(dmat3(dvec3(1, 0, 0), dvec3(0, 0, 1), dvec3(0, -1, 0)) * scale);
    for (ModelInstance& instance : model.instances) instance.transform = turn * instance.transform;
}

/// Gives every reader's materials the same look. Those that `isStyle` refuses are the reader's own defaults.
void restyle(Model& model, const Catalogue& catalogue, bool (*isStyle)(const Material&)) {
    const size_t given = model.materials.size();
    std::map<std::array<float, 4>, uint32_t> added;
    for (const ModelInstance& instance : model.instances) {
        const auto product = catalogue.products().find(productNamed(instance.name));
        if (product == catalogue.products().end()) continue;
        std::vector<ModelPart>& parts = model.meshes[instance.mesh].parts;
        std::erase_if(parts, [](const ModelPart& part) { return part.topology != Topology::Triangles; });
        for (ModelPart& part : parts) {
            if (part.material >= given) continue;
            const Material& material = model.materials[part.material];
            const vec4 colour = isStyle(material) ? material.colour : product->second.colour;
            const auto [entry, isNew] = added.try_emplace({colour.r, colour.g, colour.b, colour.a},
                                                          static_cast<uint32_t>(model.materials.size()));
            if (isNew) model.materials.push_back(materialOf(colour));
            part.material = entry->second;
        }
    }
}

/// Assimp applies the prefix of a metre, and takes any other unit for a metre.
double scaleThatAssimpLacks(const StepFile& step) {
    const double metres = metresPerUnitOf(step);
    const auto isConverted = [](const Entity& unit) {
        return unit.type == "IFCCONVERSIONBASEDUNIT" && unit[1].raw() == ".LENGTHUNIT.";
    };
    const bool metric = std::abs(std::log10(metres) - std::round(std::log10(metres))) < 1e-9;
    return !metric && std::ranges::any_of(step.entities(), isConverted) ? metres : 1;
}

}  // namespace

std::string findIfcPlusPlus() {
    std::error_code error;
    const std::filesystem::path folder =
        std::filesystem::canonical(platform::toPath(platform::programPath()), error).parent_path();
    for (const char* name : {"sightline-ifc", "sightline-ifc.exe", "../libexec/sightline/sightline-ifc"}) {
        std::string path = platform::toText(folder / name);
        if (!error && platform::stampOf(path).isFile()) return path;
    }
    return {};
}

std::string findIfcConvert() {
    return platform::findProgram("IfcConvert");
}

Shapes readWithIfcPlusPlus(const std::string& file, Reading& reading) {
    const std::string reply = ChildJob::runIn(findIfcPlusPlus(), kIfcPlusPlusJob, file,
                                              limitsFor(reading.sources.sizeOf(file)), reading.progress);
    Shapes shapes;
    if (!fromBytes(reply, shapes.draft, shapes.flawed)) throw BadModel("its data is cut short");
    reading.tally.addBytes(reply.size());
    return shapes;
}

Shapes readWithIfcConvert(const std::string& file, const StepFile& step, const Catalogue& catalogue, Reading& reading) {
    // It builds exact solids before it cuts them into triangles, which takes many times as long.
    constexpr double kSlowness = 6;
    ChildLimits limits = limitsFor(reading.sources.sizeOf(file));
    limits.seconds *= kSlowness;

    const TemporaryFolder folder;
    writeFile(folder / "in.ifc", rewrite(step, catalogue, Curves::AsWritten));
    const int status = runGuarded(
        "IfcConvert",
        {.program = findIfcConvert(),
         .arguments = {"--yes", "--no-progress", "--use-element-guids", "--surface-colour", "--threads",
                       std::to_string(std::max(1U, std::thread::hardware_concurrency())), "in.ifc", "out.glb"},
         .folder = folder.path()},
        limits, reading.progress);
    // It writes nothing if it drops every object, and still says that all went well.
    const bool written = platform::stampOf(folder / "out.glb").isFile();
    if (status != 0 && !written) throw BadModel("IfcConvert cannot read it");
    Shapes shapes;
    if (!written) return shapes;
    gltf::Document document(readFile(folder / "out.glb"), file, reading);
    shapes.draft = gltf::read(document, reading);

    // Its threads deliver the objects in any order.
    Model& model = shapes.draft.model;
    std::ranges::stable_sort(model.instances, {}, &ModelInstance::name);
    turnToZUp(model, 1);
    // A style's name has its number after a dash, and its colour is the file's own sRGB.
    restyle(model, catalogue, [](const Material& material) { return material.name.find('-') != std::string::npos; });
    return shapes;
}

Shapes readWithAssimp(const std::string& file, const StepFile& step, const Catalogue& catalogue, Reading& reading) {
    Shapes shapes{readWithAssimpInChild(file, reading)};
    Model& model = shapes.draft.model;
    turnToZUp(model, scaleThatAssimpLacks(step));
    for (Material& material : model.materials) {
        for (int i = 0; i < 3; ++i) material.colour[i] = srgbFromLinear(material.colour[i]);
    }
    // Assimp multiplies a colour by a diffuse factor that some exporters leave at zero.
    restyle(model, catalogue, [](const Material& material) {
        return material.name != "<IFCDefault>" && vec3(material.colour) != vec3(0);
    });
    const auto has = [&](std::string_view type) {
        return std::ranges::count(step.entities(), type, &Entity::type) > 0;
    };
    if (has("IFCARBITRARYPROFILEDEFWITHVOIDS")) {
        shapes.draft.warn(file, "assimp may fill in profiles with holes, such as window frames");
    }
    return shapes;
}

}  // namespace sightline::ifc
