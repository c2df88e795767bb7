#include "import/city/builder.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/large_arrays.h"
#include "base/words.h"
#include "import/city/reference_system.h"

namespace sightline::city {
namespace {

struct KindColour {
    std::string_view word;
    std::array<float, 4> srgb;
};

/// The first word that is part of a kind's name counts.
constexpr auto kKindColours = std::to_array<KindColour>({
    {"Roof", {0.74f, 0.40f, 0.31f, 1}},       {"Window", {0.45f, 0.60f, 0.72f, 0.75f}},
    {"Door", {0.48f, 0.34f, 0.24f, 1}},       {"Water", {0.36f, 0.56f, 0.74f, 1}},
    {"Wall", {0.90f, 0.87f, 0.80f, 1}},       {"Ground", {0.48f, 0.46f, 0.44f, 1}},
    {"Floor", {0.68f, 0.66f, 0.62f, 1}},      {"Plant", {0.44f, 0.62f, 0.34f, 1}},
    {"Vegetation", {0.30f, 0.52f, 0.26f, 1}}, {"Auxiliary", {0.56f, 0.62f, 0.48f, 1}},
    {"Marking", {0.92f, 0.92f, 0.90f, 1}},    {"Traffic", {0.46f, 0.46f, 0.48f, 1}},
    {"Road", {0.46f, 0.46f, 0.48f, 1}},       {"Railway", {0.42f, 0.38f, 0.36f, 1}},
    {"Square", {0.62f, 0.60f, 0.58f, 1}},     {"Relief", {0.60f, 0.66f, 0.48f, 1}},
    {"LandUse", {0.76f, 0.73f, 0.60f, 1}},    {"Bridge", {0.66f, 0.65f, 0.62f, 1}},
    {"Tunnel", {0.55f, 0.54f, 0.52f, 1}},     {"Furniture", {0.52f, 0.50f, 0.50f, 1}},
    {"Building", {0.90f, 0.87f, 0.80f, 1}},
});

vec4 colourOfKind(std::string_view kind, std::string_view className) {
    for (const std::string_view name : {kind, className}) {
        for (const auto& [word, srgb] : kKindColours) {
            if (name.find(word) != std::string_view::npos) return {srgb[0], srgb[1], srgb[2], srgb[3]};
        }
    }
    return {0.75f, 0.74f, 0.72f, 1};
}

/// Such a polygon only closes a volume for calculations, and is not there to be seen.
bool isVirtual(std::string_view kind) {
    return kind.ends_with("ClosureSurface");
}

}  // namespace

Wrap wrapNamed(std::string_view mode) {
    return mode == "mirror" ? Wrap::Mirror : mode == "clamp" || mode == "border" ? Wrap::Clamp : Wrap::Repeat;
}

uint32_t Builder::addPosition(const dvec3& position, bool ofTemplate) {
    checkLimit(soup_.positions.size() + 1, kMaxVertices, "vertices");
    reading_.tally.addBytes(sizeof position);
    makeRoom(soup_.positions, 1);
    soup_.positions.push_back(position);
    ofTemplate_.push_back(ofTemplate);
    return static_cast<uint32_t>(soup_.positions.size() - 1);
}

uint32_t Builder::addUv(const dvec2& uv) {
    checkLimit(soup_.uvs.size() + 1, kMaxVertices, "texture coordinates");
    reading_.tally.addBytes(sizeof(vec2));
    soup_.uvs.emplace_back(uv);
    return static_cast<uint32_t>(soup_.uvs.size() - 1);
}

uint32_t Builder::beginObject(std::string name, std::string className) {
    reading_.progress.check();
    lists_.clear();
    soup_.objects.push_back({.name = std::move(name), .className = std::move(className)});
    return static_cast<uint32_t>(soup_.objects.size() - 1);
}

uint32_t Builder::beginTemplate(std::string className) {
    const uint32_t shape = beginObject("", std::move(className));
    soup_.objects[shape].copies.emplace();
    return shape;
}

uint32_t Builder::textureOf(const std::string& image) {
    if (image.empty()) return kNone;
    const auto [entry, isNew] = textures_.try_emplace(image, kNone);
    if (isNew && !reading_.sources.find(image, file_).empty()) {
        entry->second = static_cast<uint32_t>(draft_.textures.size());
        draft_.textures.push_back({{image, file_, {}}, {}});
    }
    return entry->second;
}

FaceList& Builder::listFor(const vec4& colour, uint32_t texture, Wrap wrap, Topology topology) {
    std::vector<Material>& materials = draft_.model.materials;
    const auto [material, isNew] = materials_.try_emplace({colour.r, colour.g, colour.b, colour.a, texture, wrap},
                                                          static_cast<uint32_t>(materials.size()));
    if (isNew) {
        materials.push_back({.colour = linearColour(colour),
                             .image = texture,
                             .wrapU = wrap,
                             .wrapV = wrap,
                             .alphaMode = colour.a < 1 ? AlphaMode::Blend : AlphaMode::Opaque});
    }
    std::vector<FaceList>& lists = soup_.objects.back().lists;
    const auto [list, isNewList] = lists_.try_emplace({material->second, topology}, lists.size());
    if (isNewList) lists.push_back({material->second, topology});
    return lists[list->second];
}

void Builder::addPolygon(std::span<const Ring> rings, std::string_view kind, const Appearance& appearance) {
    if (rings.empty() || rings[0].size() < 3 || isVirtual(kind)) return;
    Ring outline = bridgeHoles(rings, soup_.positions);
    const bool mapped = std::ranges::all_of(outline, [](const Corner& corner) { return corner.uv != kNone; });
    const uint32_t texture = mapped ? textureOf(appearance.image) : kNone;
    vec4 colour = appearance.colour.value_or(colourOfKind(kind, soup_.objects.back().className));
    if (!isUsable(dvec3(colour)) || !std::isfinite(colour.a)) colour = vec4(1);
    if (texture != kNone) {
        colour = {1, 1, 1, appearance.colour ? colour.a : 1};
    } else {
        for (Corner& corner : outline) corner.uv = kNone;
    }
    reading_.tally.addBytes(outline.size() * sizeof(Corner));
    listFor(colour, texture, texture != kNone ? appearance.wrap : Wrap::Repeat, Topology::Triangles).add(outline);
}

void Builder::addLine(const Ring& corners, Topology topology) {
    listFor(colourOfKind("", soup_.objects.back().className), kNone, Wrap::Repeat, topology).add(corners);
}

void Builder::place(uint32_t shape, std::string name, const dmat4& transform, uint32_t at) {
    reading_.tally.addInstances(1);
    placements_.push_back(
        {shape, at, {.name = std::move(name), .transform = transform, .className = soup_.objects[shape].className}});
}

void Builder::convertToMetres(const ReferenceSystem& system) {
    Extent extent;
    for (size_t i = 0; i < soup_.positions.size(); ++i) {
        if (!ofTemplate_[i]) extent.add(soup_.positions[i]);
    }
    const Projection projection(system.name, system.latitudeFirst, extent, reading_.localFrame);
    draft_.metresPerUnit = projection.metresPerUnit();
    for (Placement& placement : placements_) {
        dmat4& transform = placement.instance.transform;
        transform = projection.frameAt(soup_.positions[placement.at]) * transform;
        soup_.objects[placement.shape].copies->push_back(std::move(placement.instance));
    }
    for (size_t i = 0; i < soup_.positions.size(); ++i) {
        if (!ofTemplate_[i]) soup_.positions[i] = projection(soup_.positions[i]);
    }
}

Draft Builder::finish(const ReferenceSystem& system) {
    draft_.up = UpAxis::Z;
    convertToMetres(system);
    std::erase_if(soup_.objects, [](const SoupObject& object) { return object.lists.empty(); });
    addSoup(std::move(soup_), draft_, reading_);

    const auto isMissing = [](const auto& entry) { return entry.second == kNone; };
    if (const auto first = std::ranges::find_if(textures_, isMissing); first != textures_.end()) {
        warn(fmt::format("left out {} that cannot be found, such as {}",
                         counted(std::ranges::count_if(textures_, isMissing), "texture"), excerpt(first->first)));
    }
    return std::move(draft_);
}

}  // namespace sightline::city
