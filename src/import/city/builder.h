// What CityJSON and CityGML have in common: objects of polygons with holes, templates, and places on the earth.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "import/polygons/holes.h"

namespace sightline::city {

/// How the file says that a polygon looks. Either part may be absent.
struct Appearance {
    std::optional<vec4> colour;  ///< sRGB, with opacity.
    std::string image;
    Wrap wrap = Wrap::Repeat;
};

struct ReferenceSystem {
    std::string name;            ///< A URL, a URN or "EPSG:7415". It may be empty.
    bool latitudeFirst = false;  ///< What the format prescribes, if the coordinates are degrees and could be either.
};

/// From a wrapMode.
Wrap wrapNamed(std::string_view mode);

class Builder {
public:
    Builder(std::string file, Reading& reading) : file_(std::move(file)), reading_(reading) {}

    /// A template's positions are metres from its own origin; all others are in the reference system.
    uint32_t addPosition(const dvec3& position, bool ofTemplate);
    uint32_t addUv(const dvec2& uv);
    const dvec3& position(uint32_t index) const { return soup_.positions[index]; }

    /// Polygons go to the object or template that was begun last. Both return its number.
    uint32_t beginObject(std::string name, std::string className);
    uint32_t beginTemplate(std::string className);

    /// `kind` is its semantic surface, such as RoofSurface. That, or else the object's class, gives the colour where
    /// the appearance has none.
    void addPolygon(std::span<const Ring> rings, std::string_view kind, const Appearance& appearance);
    void addLine(const Ring& corners, Topology topology);

    /// Stands a template, transformed, at a position that is in the reference system.
    void place(uint32_t shape, std::string name, const dmat4& transform, uint32_t at);

    void warn(const std::string& text) { draft_.warn(file_, text); }

    Draft finish(const ReferenceSystem& system);

private:
    struct Placement {
        uint32_t shape = 0;
        uint32_t at = 0;
        ModelInstance instance;
    };

    uint32_t textureOf(const std::string& image);
    FaceList& listFor(const vec4& colour, uint32_t texture, Wrap wrap, Topology topology);
    void convertToMetres(const ReferenceSystem& system);

    std::string file_;
    Reading& reading_;
    Draft draft_;
    PolygonSoup soup_;
    std::vector<bool> ofTemplate_;
    std::vector<Placement> placements_;
    std::map<std::string, uint32_t> textures_;  ///< kNone for an image that is not found.
    std::map<std::tuple<float, float, float, float, uint32_t, Wrap>, uint32_t> materials_;
    std::map<std::pair<uint32_t, Topology>, size_t> lists_;  ///< Of the object that was begun last, by material.
};

}  // namespace sightline::city
