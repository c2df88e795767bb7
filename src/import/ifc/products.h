// What an IFC file says of its objects apart from their shapes, which other readers make.
#pragma once

#include <map>
#include <optional>

#include "import/ifc/step.h"
#include "scene/model.h"

namespace sightline::ifc {

/// An object that is to be drawn. Spaces and openings are not.
struct Product {
    std::string name;
    std::string className;  ///< Such as IfcWall.
    std::string storey;
    std::vector<EntityId> bodies;
    EntityId whole = 0;  ///< The product that it is a part of, whose openings cut it too.
    vec4 colour{1};      ///< For its items with no style: sRGB with opacity, by its material or its class.
};

/// The shape representations of a product that have faces.
std::vector<EntityId> bodiesOf(const Entity& product, const StepFile& step);

class Catalogue {
public:
    explicit Catalogue(const StepFile& step);

    const std::map<EntityId, Product>& products() const { return products_; }

    /// Of a representation item that has a style.
    std::optional<vec4> colourOf(EntityId item) const;

private:
    void addRelation(const Entity& entity);
    void addProduct(const Entity& entity);
    std::optional<vec4> colourIn(const Entity& entity, int depth);
    std::string storeyOf(EntityId id) const;

    const StepFile& step_;
    std::map<EntityId, Product> products_;
    std::unordered_map<EntityId, EntityId> parents_;
    std::unordered_map<EntityId, EntityId> types_;
    std::unordered_map<EntityId, EntityId> materials_;
    std::unordered_map<EntityId, EntityId> materialLooks_;
    std::unordered_map<EntityId, vec4> itemColours_;
    std::unordered_map<EntityId, std::optional<vec4>> known_;
};

/// Even what the file calls wholly clear stays visible, as glass.
Material materialOf(const vec4& srgb);

}  // namespace sightline::ifc
