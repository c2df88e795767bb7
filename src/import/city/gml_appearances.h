// CityGML keeps materials and textures apart from the geometry, and lets them name the polygons that they are for.
#pragma once

#include <unordered_map>

#include "import/city/builder.h"
#include "import/city/gml.h"

namespace sightline::city {

class GmlAppearances {
public:
    /// Takes note of an element if it is a material or a texture. Of several themes, the first for a surface counts.
    void add(const Element& element);

    /// What a geometry has, by itself or from one that holds it.
    struct Inherited {
        Element material;
        Element texture;
        Element
            matrix;  ///< Where the texture goes by positions and not by rings: a TexCoordGen, or the texture itself.
    };
    void inherit(std::string_view id, Inherited& inherited) const;

    /// Gives the ring's corners their texture coordinates, if it has any.
    void map(std::string_view ringId, Ring& ring, Inherited& inherited, Builder& builder) const;

    static Appearance appearanceOf(const Inherited& inherited);

    bool leftOutWorldFiles() const { return leftOutWorldFiles_; }

private:
    struct Mapping {
        Element texture;
        Element how;
    };

    void addParameterized(const Element& texture);

    std::unordered_map<std::string_view, Element> materials_;
    std::unordered_map<std::string_view, Mapping> byRing_;
    std::unordered_map<std::string_view, Mapping> bySurface_;
    bool leftOutWorldFiles_ = false;
};

}  // namespace sightline::city
