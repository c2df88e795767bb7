// The polygons and the implicit geometry below a property of a CityGML feature.
#pragma once

#include <unordered_set>

#include "import/city/gml_appearances.h"

namespace sightline::city {

class GmlGeometry {
public:
    /// Indexes the document's ids and appearances. Members throw BadModel or Cancelled.
    GmlGeometry(const Element& document, Builder& builder, const Progress& progress);

    /// Adds the polygons to the object that the builder has begun, but for those added since forgetPolygons(): a
    /// building's solid repeats, or refers to, those of its walls and roofs.
    void addPolygons(const Element& property, std::string_view kind);
    void forgetPolygons() { added_ = {}; }

    /// Places an ImplicitGeometry. The builder's object is then no longer the one that was begun.
    void addImplicit(const Element& implicit, const std::string& name, const std::string& className);

    /// Warns of what was left out, and returns the reference system.
    ReferenceSystem finish();

private:
    struct Context {
        std::string_view kind;
        GmlAppearances::Inherited appearance;
        bool reversed = false;
        bool ofTemplate = false;
        int depth = 0;
    };

    void spend(uint64_t work);
    Element follow(const Element& property);
    void walk(const Element& element, Context context);
    void addPolygon(const Element& polygon, Context context);
    void readPoints(const Element& element, int depth, std::vector<dvec3>& points);

    Builder& builder_;
    const Progress& progress_;
    GmlAppearances appearances_;
    std::unordered_map<std::string_view, Element> byId_;
    std::unordered_set<uint64_t> added_;
    std::map<std::pair<Element, std::string>, uint32_t> shapes_;
    std::string_view system_;
    uint64_t workLeft_ = 0;
    uint64_t brokenLinks_ = 0;
    uint64_t libraryObjects_ = 0;
};

}  // namespace sightline::city
