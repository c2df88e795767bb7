#include "import/polygons/mtl.h"

#include <algorithm>
#include <array>

#include "import/line_reader.h"
#include "import/text.h"

namespace sightline {
namespace {

/// What a material says, before its statements are weighed against each other.
struct Statements {
    MtlMaterial result;
    std::optional<vec3> diffuse;
    vec3 emission{0};
    std::optional<float> dissolve;
    std::optional<float> transparency;
    float specular = 0;
    std::optional<float> exponent;
    std::optional<float> roughness;
    std::optional<float> metalness;
};

/// The format leaves two things open, and the exporter, which names itself in the opening comment, settles them.
struct Dialect {
    bool linear = false;           ///< Colours are linear rather than sRGB.
    bool textureReplaces = false;  ///< Kd beside a texture is only its stand-in, not a tint.
};

Dialect dialectOf(std::string_view text) {
    LineReader lines(text, "");
    std::string comments;
    while (lines.nextLine() && lines.atLineEnd()) comments += lowerAscii(lines.rest());
    const auto names = [&](std::string_view exporter) { return comments.find(exporter) != std::string::npos; };
    return {names("blender"), names("blender") || names("sketchup") || names("3ds max")};
}

/// One value is a grey. Spectral curves and CIE XYZ are left to the default.
std::optional<vec3> readColour(LineReader& lines) {
    const std::string_view first = lines.word();
    if (first.empty() || equalsIgnoringCase(first, "spectral") || equalsIgnoringCase(first, "xyz")) return std::nullopt;
    vec3 colour(static_cast<float>(lines.toNumber(first)));
    if (lines.atLineEnd()) return colour;
    colour.g = static_cast<float>(lines.number());
    colour.b = static_cast<float>(lines.number());
    return colour;
}

/// Up to three numbers, of which a texture needs two.
void readVector(LineReader& lines, vec2& vector) {
    for (int i = 0; i < 3 && (parseNumber(lines.peekWord()) || hasDecimalComma(lines.peekWord())); ++i) {
        const auto value = static_cast<float>(lines.number());
        if (i < 2) vector[i] = value;
    }
}

/// Reads the options before a texture's file name into `material`, and returns the name.
std::string readMap(LineReader& lines, MtlMaterial& material) {
    constexpr std::array<std::string_view, 9> kWithOneValue = {"-blendu",     "-blendv",  "-bm",     "-boost", "-cc",
                                                               "-colorspace", "-imfchan", "-texres", "-type"};
    while (true) {
        const std::string option = lowerAscii(lines.peekWord());
        vec2 unused(0);
        if (option == "-s" || option == "-o" || option == "-t" || option == "-mm") {
            lines.word();
            readVector(lines, option == "-s" ? material.uvScale : option == "-o" ? material.uvOffset : unused);
        } else if (option == "-clamp") {
            lines.word();
            const Wrap wrap = equalsIgnoringCase(lines.word(), "on") ? Wrap::Clamp : Wrap::Repeat;
            material.material.wrapU = material.material.wrapV = wrap;
        } else if (std::find(kWithOneValue.begin(), kWithOneValue.end(), option) != kWithOneValue.end()) {
            lines.word();
            lines.word();
        } else {
            return std::string(lines.name());
        }
    }
}

/// The statements that only refine the light. One that cannot be read is passed over.
void readFinish(const std::string& keyword, LineReader& lines, const std::string& file, Statements& said) {
    constexpr auto kMaps = std::to_array<std::pair<std::string_view, MapKind>>({{"map_ke", kEmissionMap},
                                                                                {"norm", kNormalMap},
                                                                                {"bump", kNormalMap},
                                                                                {"map_bump", kNormalMap},
                                                                                {"map_pr", kRoughnessMap},
                                                                                {"map_pm", kMetalnessMap},
                                                                                {"map_ao", kOcclusionMap}});
    for (const auto& [name, kind] : kMaps) {
        MtlMaterial unused;
        if (keyword == name) said.result.maps[kind] = {readMap(lines, unused), file, {}};
    }
    const std::optional<double> number = parseNumber(lines.peekWord());
    if (!number) return;
    const auto value = static_cast<float>(*number);
    if (keyword == "ks") said.specular = value;
    if (keyword == "ns") said.exponent = value;
    if (keyword == "pr") said.roughness = value;
    if (keyword == "pm") said.metalness = value;
}

void readStatement(const std::string& keyword, LineReader& lines, const std::string& file, Statements& said) {
    if (keyword == "kd") {
        said.diffuse = readColour(lines);
    } else if (keyword == "ke") {
        said.emission = readColour(lines).value_or(vec3(0));
    } else if (keyword == "d") {
        if (equalsIgnoringCase(lines.peekWord(), "-halo")) lines.word();
        if (!lines.atLineEnd()) said.dissolve = static_cast<float>(lines.number());
    } else if (keyword == "tr") {
        if (!lines.atLineEnd()) said.transparency = static_cast<float>(lines.number());
    } else if (keyword == "map_kd") {
        said.result.texture.colour = {readMap(lines, said.result), file, {}};
    } else if (keyword == "map_d") {
        MtlMaterial unused;  // There is one set of coordinates, and the colour's options come first.
        said.result.texture.opacity = {
            readMap(lines, said.result.texture.colour.empty() ? said.result : unused), file, {}};
    } else {
        readFinish(keyword, lines, file, said);
    }
}

/// A map takes the place of its factor, unless the file states one.
void settleFinish(Statements& said) {
    Material& material = said.result.material;
    const auto has = [&](MapKind kind) { return !said.result.maps[kind].empty(); };
    const bool shines = said.specular > 0 && !has(kRoughnessMap);
    material.roughness = said.roughness.value_or(shines ? roughnessOfExponent(said.exponent.value_or(0)) : 1);
    material.metalness = said.metalness.value_or(has(kMetalnessMap) ? 1 : 0);
    if (has(kEmissionMap) && material.emission == vec3(0)) material.emission = vec3(1);
}

MtlMaterial settle(Statements said, const Dialect& dialect) {
    MtlMaterial& result = said.result;
    Material& material = result.material;
    const auto linear = [&](const vec3& colour) { return dialect.linear ? colour : vec3(linearColour({colour, 1})); };

    if (said.diffuse) material.colour = {linear(*said.diffuse), 1};
    // Black times a texture is never what was meant.
    const bool tints = said.diffuse && *said.diffuse != vec3(0) && !dialect.textureReplaces;
    if (!result.texture.colour.empty() && !tints) material.colour = vec4(1);
    material.emission = linear(said.emission);
    settleFinish(said);

    // Exporters disagree on whether Tr is d or its opposite, so d wins.
    material.colour.a = said.dissolve.value_or(1 - said.transparency.value_or(0));
    if (material.colour.a <= 0 && !result.texture.opacity.empty()) material.colour.a = 1;
    if (material.colour.a <= 0 && !said.dissolve) {
        material.colour.a = 1;
        result.doubt = "material " + excerpt(material.name) +
                       " has \"Tr 1\", which means opaque to some programs and invisible to others; it is shown "
                       "opaque unless it also has \"d 0\"";
    }
    if (material.colour.a < 1) material.alphaMode = AlphaMode::Blend;
    if (result.texture.opacity.reference == result.texture.colour.reference) result.texture.opacity = {};
    return std::move(result);
}

}  // namespace

std::vector<MtlMaterial> readMtl(std::string bytes, const std::string& file) {
    decodeTextInPlace(bytes);
    std::vector<Statements> all;
    LineReader lines(bytes, file);
    while (lines.nextLine()) {
        const std::string keyword = lowerAscii(lines.word());
        if (keyword == "newmtl") {
            all.emplace_back().result.material.name = lines.name();
        } else if (!all.empty()) {
            readStatement(keyword, lines, file, all.back());
        }
    }

    const Dialect dialect = dialectOf(bytes);
    std::vector<MtlMaterial> materials;
    materials.reserve(all.size());
    for (Statements& said : all) materials.push_back(settle(std::move(said), dialect));
    return materials;
}

}  // namespace sightline
