#include "import/ifc/products.h"

#include <algorithm>
#include <array>

#include "import/draft.h"
#include "import/ifc/class_names.h"

namespace sightline::ifc {
namespace {

/// Whether the word is one of those in a list that has a blank on each side of each.
bool isAmong(std::string_view word, std::string_view list) {
    return list.find(" " + lowerAscii(word) + " ") != std::string_view::npos;
}

bool isDrawn(std::string_view type) {
    return !isAmong(type,
                    " ifcspace ifcspatialzone ifcexternalspatialelement ifcopeningelement ifcopeningstandardcase"
                    " ifcvoidingfeature ifcearthworkscut ifcvirtualelement ifcannotation ifcgrid ifcdistributionport ");
}

vec4 colourOfClass(std::string_view name) {
    struct Look {
        std::string_view start;
        std::array<float, 4> srgb;
    };
    constexpr auto kLooks = std::to_array<Look>({{"IfcWindow", {0.62f, 0.76f, 0.84f, 0.35f}},
                                                 {"IfcWall", {0.90f, 0.89f, 0.85f, 1}},
                                                 {"IfcDoor", {0.60f, 0.45f, 0.31f, 1}},
                                                 {"IfcRoof", {0.66f, 0.38f, 0.30f, 1}},
                                                 {"IfcSlab", {0.68f, 0.67f, 0.65f, 1}},
                                                 {"IfcSite", {0.58f, 0.67f, 0.48f, 1}},
                                                 {"IfcFurni", {0.72f, 0.62f, 0.50f, 1}},
                                                 {"IfcRailing", {0.48f, 0.48f, 0.50f, 1}},
                                                 {"IfcReinforcing", {0.52f, 0.42f, 0.38f, 1}}});
    for (const auto& [start, srgb] : kLooks) {
        if (name.starts_with(start)) return {srgb[0], srgb[1], srgb[2], srgb[3]};
    }
    return {0.78f, 0.77f, 0.75f, 1};
}

EntityId lookUp(const std::unordered_map<EntityId, EntityId>& table, EntityId key) {
    const auto found = table.find(key);
    return found != table.end() ? found->second : 0;
}

}  // namespace

std::vector<EntityId> bodiesOf(const Entity& product, const StepFile& step) {
    std::vector<EntityId> bodies;
    std::vector<EntityId> others;
    for (const Value& reference : step[product[6]][2].items()) {
        const Entity representation = step[reference];
        if (representation.type != "IFCSHAPEREPRESENTATION" || representation[3].items().empty()) continue;
        const std::string use = representation[1].text();
        if (isAmong(use, " axis box footprint annotation clearance profile lighting cog plan surveypoints ") ||
            isAmong(representation[2].text(),
                    " curve curve2d curve3d geometriccurveset annotation2d boundingbox point pointcloud segment ")) {
            continue;
        }
        (equalsIgnoringCase(use, "body") ? bodies : others).push_back(representation.id);
    }
    return bodies.empty() ? others : bodies;
}

Catalogue::Catalogue(const StepFile& step) : step_(step) {
    for (const Entity& entity : step.entities()) addRelation(entity);
    for (const Entity& entity : step.entities()) {
        // A product begins with its GlobalId.
        if (entity.arguments.starts_with("('")) addProduct(entity);
        if (entity.type != "IFCSTYLEDITEM" || entity[0].id() == 0) continue;
        if (const std::optional<vec4> colour = colourIn(entity, 0)) itemColours_.emplace(entity[0].id(), *colour);
    }
}

void Catalogue::addRelation(const Entity& entity) {
    const auto relate = [&](std::unordered_map<EntityId, EntityId>& table, size_t many, size_t one) {
        const EntityId target = entity[one].id();
        for (const Value& item : entity[many].items()) table.emplace(item.id(), target);
    };
    if (entity.type == "IFCRELCONTAINEDINSPATIALSTRUCTURE") relate(parents_, 4, 5);
    if (entity.type == "IFCRELAGGREGATES") relate(parents_, 5, 4);
    if (entity.type == "IFCRELDEFINESBYTYPE") relate(types_, 4, 5);
    if (entity.type == "IFCRELASSOCIATESMATERIAL") relate(materials_, 4, 5);
    if (entity.type == "IFCMATERIALDEFINITIONREPRESENTATION") materialLooks_.emplace(entity[3].id(), entity.id);
}

/// The colour of the first surface style below a styled item, a material, or any set of materials.
std::optional<vec4> Catalogue::colourIn(const Entity& entity, int depth) {
    constexpr int kDeepest = 16;
    if (entity.type == "IFCSURFACESTYLERENDERING" || entity.type == "IFCSURFACESTYLESHADING") {
        // Its diffuse colour is left aside, since exporters write anything there, even black.
        const Entity rgb = step_[entity[0]];
        return vec4(rgb[1].number(1), rgb[2].number(1), rgb[3].number(1), 1 - entity[1].number(0));
    }
    const bool mayHoldOne =
        entity.type.starts_with("IFCMATERIAL") || entity.type.find("STYLE") != std::string_view::npos;
    if (!mayHoldOne || depth > kDeepest) return std::nullopt;
    if (const auto [entry, isNew] = known_.try_emplace(entity.id); !isNew) return entry->second;

    std::optional<vec4> colour;
    // Of a frame and its glass, the frame's colour does less harm to the other.
    const auto consider = [&](EntityId id) {
        if (id == 0 || (colour && colour->a >= 1)) return;
        if (const std::optional<vec4> found = colourIn(step_[id], depth + 1);
            found && (!colour || found->a > colour->a)) {
            colour = found;
        }
    };
    consider(lookUp(materialLooks_, entity.id));
    for (const Value& argument : Value(entity.arguments).items()) {
        consider(argument.id());
        for (const Value& item : argument.items()) consider(item.id());
    }
    return known_[entity.id] = colour;
}

std::string Catalogue::storeyOf(EntityId id) const {
    constexpr int kDeepest = 32;
    for (int depth = 0; depth < kDeepest && id != 0; ++depth, id = lookUp(parents_, id)) {
        if (const Entity place = step_[id]; place.type == "IFCBUILDINGSTOREY") return place[2].text();
    }
    return {};
}

void Catalogue::addProduct(const Entity& entity) {
    if (step_[entity[6]].type != "IFCPRODUCTDEFINITIONSHAPE" || !isDrawn(entity.type)) return;
    Product product{entity[2].text(), classNameOf(entity.type), storeyOf(entity.id), bodiesOf(entity, step_),
                    lookUp(parents_, entity.id)};
    if (product.bodies.empty()) return;
    if (product.name.empty()) product.name = entity[0].text();

    product.colour = colourOfClass(product.className);
    const EntityId own = lookUp(materials_, entity.id);
    const std::optional<vec4> colour =
        colourIn(step_[own != 0 ? own : lookUp(materials_, lookUp(types_, entity.id))], 0);
    // A window's material is mostly that of its frame, and must not make its panes opaque.
    if (colour && (product.colour.a == 1 || colour->a < 1)) product.colour = *colour;
    products_.emplace(entity.id, std::move(product));
}

std::optional<vec4> Catalogue::colourOf(EntityId item) const {
    const auto found = itemColours_.find(item);
    return found != itemColours_.end() ? std::optional(found->second) : std::nullopt;
}

Material materialOf(const vec4& srgb) {
    constexpr float kLeastOpacity = 0.2f;
    constexpr float kAsGoodAsOpaque = 0.98f;
    const bool clear = srgb.a < kAsGoodAsOpaque;
    return {.colour = linearColour(vec4(vec3(srgb), clear ? std::max(srgb.a, kLeastOpacity) : 1)),
            .alphaMode = clear ? AlphaMode::Blend : AlphaMode::Opaque};
}

}  // namespace sightline::ifc
