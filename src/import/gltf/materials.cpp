#include "import/gltf/materials.h"

#include <cmath>

#include "import/text.h"

namespace sightline::gltf {
namespace {

// The codes of OpenGL that samplers use.
constexpr uint64_t kNearest = 9728;
constexpr uint64_t kClampToEdge = 33071;
constexpr uint64_t kMirroredRepeat = 33648;

Wrap wrapOf(const Json& code) {
    const uint64_t value = code.integer(0);
    return value == kClampToEdge ? Wrap::Clamp : value == kMirroredRepeat ? Wrap::Mirror : Wrap::Repeat;
}

UvMapping mappingOf(const Json& textureInfo) {
    const Json change = textureInfo.extension("KHR_texture_transform");
    const vec2 scale = change["scale"].vector(vec2(1));
    const auto angle = static_cast<float>(change["rotation"].number(0));
    // The rotation is anticlockwise on an image whose v runs downwards.
    const glm::mat3x2 transform(vec2(std::cos(angle), -std::sin(angle)) * scale.x,
                                vec2(std::sin(angle), std::cos(angle)) * scale.y, change["offset"].vector(vec2(0)));
    return {change["texCoord"].integer(textureInfo["texCoord"].integer(0)), transform};
}

class MaterialReader {
public:
    MaterialReader(Document& document, Draft& draft, Tally& tally)
        : document_(document), draft_(draft), tally_(tally) {}

    UvMapping add(const Json& source) {
        Material material;
        material.name = source["name"].text();
        material.sidedness = source["doubleSided"].flag(false) ? Sidedness::Two : Sidedness::One;
        material.unlit = static_cast<bool>(source.extension("KHR_materials_unlit"));

        const Json glossy = source.extension("KHR_materials_pbrSpecularGlossiness");
        const Json metallic = source["pbrMetallicRoughness"];
        material.colour = (glossy ? glossy["diffuseFactor"] : metallic["baseColorFactor"]).vector(vec4(1));
        Json textureInfo = glossy ? glossy["diffuseTexture"] : metallic["baseColorTexture"];
        // Tiles that were converted from glTF 1 have shaders of their own, which mostly just show this texture.
        const Json shaded = source.extension("KHR_techniques_webgl")["values"]["u_diffuse"];
        if (!textureInfo && shaded.isObject()) textureInfo = shaded;
        readAlpha(source, material);
        material.lightMap = source["extras"].isObject() && source["extras"]["sightline"].isObject() &&
                            source["extras"]["sightline"]["lightMap"].flag(false);
        mapping_.reset();
        if (textureInfo) material.image = readTexture(textureInfo, Texture::Use::Colour, material);
        if (!material.unlit) {
            readEmission(source, material, textureInfo);
            readFinish(source, material);
        }
        draft_.model.materials.push_back(std::move(material));
        return mapping_.value_or(UvMapping());
    }

private:
    static void readAlpha(const Json& source, Material& material) {
        const std::string mode = lowerAscii(source["alphaMode"].text("opaque"));
        if (mode != "opaque" && mode != "mask" && mode != "blend")
            throw BadModel(excerpt(mode) + " is not an alpha mode");
        material.alphaMode = mode == "mask" ? AlphaMode::Mask : mode == "blend" ? AlphaMode::Blend : AlphaMode::Opaque;
        material.alphaCutoff = static_cast<float>(source["alphaCutoff"].number(0.5));
        if (material.alphaMode == AlphaMode::Opaque) material.colour.a = 1;

        // Glass by transmission is "opaque" to glTF. We blend it, and leave enough of it to be seen. With a texture
        // only parts of the surface transmit, and we cannot tell which.
        constexpr double kClearest = 0.75;
        const Json transmission = source.extension("KHR_materials_transmission");
        const double factor = transmission["transmissionFactor"].number(0);
        if (factor > 0 && !transmission["transmissionTexture"] && material.alphaMode != AlphaMode::Mask) {
            material.alphaMode = AlphaMode::Blend;
            material.colour.a *= static_cast<float>(1 - kClearest * std::min(factor, 1.0));
        }
    }

    void readEmission(const Json& source, Material& material, const Json& colourInfo) {
        const double strength = source.extension("KHR_materials_emissive_strength")["emissiveStrength"].number(1);
        material.emission = source["emissiveFactor"].vector(vec3(0)) * static_cast<float>(strength);
        const Json glow = source["emissiveTexture"];
        const auto image = [&](const Json& info) {
            return imageOf(document_["textures"].at(info["index"])).integer(kNone);
        };
        // Without a map of its own, the colour's texture multiplies the emission.
        if (!glow || material.emission == vec3(0) || (colourInfo && image(colourInfo) == image(glow))) return;
        readMap(glow, kEmissionMap, material);
        // Else the whole surface would glow where only its windows should.
        if (!material.maps[kEmissionMap]) material.emission = vec3(0);
    }

    void readFinish(const Json& source, Material& material) {
        readMap(source["normalTexture"], kNormalMap, material, source["normalTexture"]["scale"].number(1));
        readMap(source["occlusionTexture"], kOcclusionMap, material, source["occlusionTexture"]["strength"].number(1));
        if (const Json glossy = source.extension("KHR_materials_pbrSpecularGlossiness")) {
            // Its texture packs other channels than a roughness map does, so such a surface is left matte.
            if (!glossy["specularGlossinessTexture"])
                material.roughness = 1 - static_cast<float>(glossy["glossinessFactor"].number(1));
            return;
        }
        const Json metallic = source["pbrMetallicRoughness"];
        material.roughness = static_cast<float>(metallic["roughnessFactor"].number(1));
        material.metalness = static_cast<float>(metallic["metallicFactor"].number(1));
        readMap(metallic["metallicRoughnessTexture"], kRoughnessMap, material);
        if (material.metalness > 0) material.maps[kMetalnessMap] = material.maps[kRoughnessMap];
        if (metallic["metallicRoughnessTexture"] && !material.maps[kRoughnessMap]) material.metalness = 0;
    }

    void readMap(const Json& info, MapKind kind, Material& material, double strength = 1) {
        if (!info) return;
        const UvMapping own = mappingOf(info);
        if (mapping_ && mapping_->set != own.set) {
            return draft_.warn(document_.file(), "textures on a material's second set of coordinates are left out");
        }
        const uint32_t image = readTexture(info, Texture::forMap({}, kind).use, material);
        if (image == kNone) return;
        const mat3 fromVertices = glm::inverse(mat3(mapping_.value_or(own).transform));
        material.maps[kind] = {image, static_cast<float>(strength), own.transform * fromVertices};
    }

    static Json imageOf(const Json& texture) {
        const Json webp = texture.extension("EXT_texture_webp")["source"];
        return webp ? webp : texture["source"] ? texture["source"] : texture.extension("MSFT_texture_dds")["source"];
    }

    /// Returns its place among the draft's, or kNone. A material's first texture sets the coordinates and the sampler.
    uint32_t readTexture(const Json& info, Texture::Use use, Material& material) {
        const Json texture = document_["textures"].at(info["index"]);
        const Json image = imageOf(texture);
        const Json picture = image ? document_["images"].at(image) : Json();
        const bool ktx = image ? picture["mimeType"].text() == "image/ktx2" || picture["uri"].text().ends_with(".ktx2")
                               : static_cast<bool>(texture.extension("KHR_texture_basisu"));
        if (ktx || !image) {
            draft_.warn(document_.file(),
                        ktx ? "its KTX2 textures cannot be read, and are left out; export it with PNG or JPEG"
                            : "a texture has no image in PNG, JPEG or WebP, and is left out");
            return kNone;
        }
        const auto [entry, isNew] =
            textures_.try_emplace({image.integer(), use}, static_cast<uint32_t>(draft_.textures.size()));
        if (isNew) draft_.textures.push_back({pictureOf(image.integer()), {}, false, use});
        if (mapping_) return entry->second;

        mapping_ = mappingOf(info);
        const Json sampler = texture["sampler"] ? document_["samplers"].at(texture["sampler"]) : Json();
        material.wrapU = wrapOf(sampler["wrapS"]);
        material.wrapV = wrapOf(sampler["wrapT"]);
        material.nearest = sampler["magFilter"].integer(0) == kNearest;
        return entry->second;
    }

    DraftPicture pictureOf(uint64_t index) {
        const Json image = document_["images"].at(index);
        const std::string_view uri = image["uri"].text();
        std::optional<std::string> bytes = embeddedData(uri);
        if (image["bufferView"]) bytes = document_.view(image["bufferView"].integer());
        if (!bytes && !uri.empty()) return {std::string(uri), document_.file(), {}};

        DraftPicture picture{std::string(image["name"].text()), document_.file(), std::move(bytes).value_or("")};
        if (picture.reference.empty()) picture.reference = "image " + std::to_string(index);
        tally_.addBytes(picture.bytes.size());
        return picture;
    }

    Document& document_;
    Draft& draft_;
    Tally& tally_;
    std::map<std::pair<uint64_t, Texture::Use>, uint32_t> textures_;  ///< By image and use.
    std::optional<UvMapping> mapping_;                                ///< Of the material that is being read.
};

}  // namespace

std::vector<UvMapping> readMaterials(Document& document, Draft& draft, Tally& tally) {
    MaterialReader reader(document, draft, tally);
    const Json materials = document["materials"];
    std::vector<UvMapping> mappings;
    for (size_t i = 0; i < materials.size(); ++i) mappings.push_back(reader.add(materials.at(i)));
    mappings.push_back(reader.add(Json()));
    return mappings;
}

}  // namespace sightline::gltf
