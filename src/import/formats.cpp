#include "import/formats.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "import/assimp_reader.h"
#include "import/import.h"
#include "import/text.h"

namespace sightline {
namespace {

struct KnownExtension {
    std::string_view extension;
    Format format;
};

constexpr auto kKnownExtensions = std::to_array<KnownExtension>({
    {"b3dm", Format::Tile},
    {"citygml", Format::CityGml},
    {"cityjson", Format::CityJson},
    {"cmpt", Format::Tile},
    {"dae", Format::Collada},
    {"fbx", Format::Fbx},
    {"glb", Format::Gltf},
    {"gltf", Format::Gltf},
    {"gml", Format::CityGml},
    {"i3dm", Format::Tile},
    {"ifc", Format::Ifc},
    {"jsonl", Format::CityJson},
    {"ndjson", Format::CityJson},
    {"obj", Format::Obj},
    {"ply", Format::Ply},
    {"pnts", Format::Tile},
    {"stl", Format::Stl},
    {"vrm", Format::Gltf},
});

struct ForeignFormat {
    std::string_view extensions;  ///< Each between blanks.
    std::string_view what;
    std::string_view advice;
};

constexpr auto kForeignFormats = std::to_array<ForeignFormat>({
    {" usd usda usdc usdz ", "a USD file", "convert it to glTF with Blender"},
    {" las laz ", "a LAS point cloud", "convert it to PLY with CloudCompare or PDAL"},
    {" e57 ", "an E57 point cloud", "convert it to PLY with CloudCompare"},
    {" step stp ", "a STEP file of CAD solids", "convert it to glTF with FreeCAD"},
    {" iges igs ", "an IGES file", "convert it to glTF with FreeCAD"},
    {" 3dm ", "a Rhino file", "export it from Rhino as glTF or OBJ"},
    {" skp ", "a SketchUp file", "export it as glTF or Collada from SketchUp"},
    {" rvt rfa ", "a Revit file", "export it from Revit as IFC"},
    {" pln ", "an Archicad file", "export it from Archicad as IFC"},
    {" nwc nwd ", "a Navisworks file", "export it from Navisworks as FBX"},
    {" dwg ", "an AutoCAD drawing", "save it as DXF, or export it as FBX"},
    {" max ", "a 3ds Max file", "export it from 3ds Max as glTF or FBX"},
    {" ifcxml ", "an ifcXML file", "export it as plain IFC"},
    {" slpk ", "an I3S scene layer", "convert it to 3D Tiles with the tile converter of loaders.gl"},
    {" geojson shp ", "a GIS layer", "extrude it in QGIS, and export that as OBJ or glTF"},
    {" bsp ", "a game's compiled map", "open the .pk3 that holds a Quake 3 map, or convert it to glTF with Blender"},
    {" 7z bz2 rar xz zst ", "a kind of archive", "unpack it, and open the folder"},
});

const ForeignFormat* foreignFormatOf(const std::string& file) {
    const std::string word = fmt::format(" {} ", extensionOf(file));
    const auto found = std::ranges::find_if(kForeignFormats, [&](const ForeignFormat& format) {
        return format.extensions.find(word) != std::string_view::npos;
    });
    return found != kForeignFormats.end() ? &*found : nullptr;
}

Format formatByContents(const std::string& file, const std::string& extension, Sources& sources) {
    constexpr size_t kEnoughBytes = 1 << 16;
    std::string text = decodeText(sources.readStart(file, kEnoughBytes));
    const auto has = [&](std::string_view word) { return text.find(word) != std::string::npos; };
    if (extension == "step" || extension == "stp") return has("'IFC") ? Format::Ifc : Format::Foreign;
    if (extension == "xml") {
        if (has("opengis.net/citygml") || has("citygml.org/citygml")) return Format::CityGml;
        return has("<COLLADA") || has("<mesh") || has("<irr_scene") || has("<X3D") ? Format::Assimp : Format::Unknown;
    }
    const auto inJson = [&] {
        if (has("\"CityJSON") || has("\"CityObjects\"")) return Format::CityJson;
        return has("\"geometricError\"") ? Format::Tileset : has("\"accessors\"") ? Format::Gltf : Format::Unknown;
    };
    // The members of an object come in any order.
    if (inJson() == Format::Unknown && sources.sizeOf(file) > kEnoughBytes) text = decodeText(sources.read(file));
    return inJson();
}

}  // namespace

Format formatOf(const std::string& file, Sources& sources) {
    if (isPackageName(file)) return Format::Package;
    const std::string extension = extensionOf(file);
    const auto known = std::ranges::find(kKnownExtensions, extension, &KnownExtension::extension);
    if (known != kKnownExtensions.end()) return known->format;
    if (extension == "json" || extension == "xml" || extension == "step" || extension == "stp") {
        return formatByContents(file, extension, sources);
    }
    if (foreignFormatOf(file) != nullptr) return Format::Foreign;
    static const std::vector<std::string> kOfAssimp = assimpExtensions();
    return std::ranges::count(kOfAssimp, extension) > 0 ? Format::Assimp : Format::Unknown;
}

std::string adviceOn(const std::string& file) {
    const ForeignFormat* format = foreignFormatOf(file);
    if (format == nullptr) {
        return "is in no format that can be read; export it as glTF, OBJ, FBX, Collada, PLY, STL or IFC";
    }
    return fmt::format("is {}, which cannot be read; {}", format->what, format->advice);
}

void refuseImpostor(std::string_view start) {
    const std::string text = lowerAscii(trimmed(start.substr(0, 64)));
    if (start.empty()) throw BadModel("is empty");
    if (text.starts_with("version https://git-lfs")) {
        throw BadModel("is a Git LFS pointer, not the model; run \"git lfs pull\"");
    }
    if (text.starts_with("<!doctype html") || text.starts_with("<html")) {
        throw BadModel("is a web page, not a model; download it again");
    }
}

std::vector<std::string> modelExtensions() {
    std::vector<std::string> extensions = assimpExtensions();
    std::erase(extensions, "bsp");
    for (const KnownExtension& known : kKnownExtensions) extensions.emplace_back(known.extension);
    extensions.insert(extensions.end(), {"3tz", "gz", "ifczip", "json", "kmz", "tar", "tgz", "xml", "zip"});
    std::ranges::sort(extensions);
    extensions.erase(std::unique(extensions.begin(), extensions.end()), extensions.end());
    return extensions;
}

}  // namespace sightline
