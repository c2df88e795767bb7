#include "import/city/city_gml.h"

#include <fmt/format.h>

#include <algorithm>

#include "import/city/gml_geometry.h"

namespace sightline::city {
namespace {

constexpr int kNoLevel = -1;
constexpr int kDeepestFeature = 64;

/// A property that holds geometry.
struct Piece {
    Element property;
    int level = 0;
    std::string_view kind;  ///< Of the surface that it belongs to; empty if it is the feature's own.
};

/// A feature with the surfaces that bound it. Those come first among its pieces.
struct Feature {
    std::vector<Piece> pieces;
    int finestPart = kNoLevel;
};

/// The level of a property such as lod2Solid. A terrain's triangles have none in their name.
int levelOfProperty(std::string_view name) {
    if (name == "tin") return 1;
    if (name.size() <= 4 || !name.starts_with("lod") || name[3] < '0' || name[3] > '4') return kNoLevel;
    const bool hasFaces = !name.ends_with("Curve") && !name.ends_with("Network") && !name.ends_with("Point") &&
                          name.find("TerrainIntersection") == std::string_view::npos;
    return hasFaces ? name[3] - '0' : kNoLevel;
}

bool isBoundary(std::string_view kind) {
    return kind.ends_with("Surface") || kind.ends_with("Area") || kind == "Window" || kind == "Door" ||
           kind == "Marking";
}

/// The solid of such a feature is air.
bool isSpace(std::string_view kind) {
    return kind.ends_with("Space") || kind == "Storey" || kind == "BuildingUnit" || kind == "CityObjectGroup";
}

bool holdsNoFeature(std::string_view property) {
    return property.starts_with("appearance") || property == "address" || property == "generalizesTo" ||
           property == "relatedTo" || property == "genericAttribute";
}

class FeatureReader {
public:
    FeatureReader(Builder& builder, GmlGeometry& geometry, Progress& progress, size_t bytes)
        : builder_(builder), geometry_(geometry), progress_(progress), bytes_(static_cast<double>(bytes)) {}

    /// Adds a feature after those within it, and returns the finest level that it or its parts have.
    int add(const Element& element, int depth) {
        if (depth == 1) {
            geometry_.forgetPolygons();
            progress_.advance(kParsingShare * static_cast<double>(element.offset_debug()) / bytes_);
        }
        Feature feature;
        collect(element, "", depth, feature);
        int level = kNoLevel;
        for (const Piece& piece : feature.pieces) level = std::max(level, piece.level);
        // A building may have a footprint or a block of its own, and its real shape in its parts.
        if (level != kNoLevel && level >= feature.finestPart) addObject(element, feature.pieces, level);
        return std::max(level, feature.finestPart);
    }

private:
    void collect(const Element& element, std::string_view kind, int depth, Feature& feature) {
        checkLimit(depth, kDeepestFeature, "levels of features");
        std::vector<Piece> own;
        for (const Element& property : element.children()) {
            const std::string_view name = nameOf(property);
            if (const int level = levelOfProperty(name); level != kNoLevel) {
                if (!isSpace(nameOf(element))) own.push_back({property, level, kind});
                continue;
            }
            if (holdsNoFeature(name)) continue;
            for (const Element& child : property.children()) {
                if (child.type() != pugi::node_element) continue;
                if (depth > 0 && isBoundary(nameOf(child))) {
                    collect(child, nameOf(child), depth + 1, feature);
                } else if (const int level = add(child, depth + 1); nameOf(child).ends_with("Part")) {
                    feature.finestPart = std::max(feature.finestPart, level);
                }
            }
        }
        feature.pieces.insert(feature.pieces.end(), own.begin(), own.end());
    }

    void addObject(const Element& element, const std::vector<Piece>& pieces, int level) {
        const std::string className(nameOf(element));
        std::string name(trimmed(childNamed(element, "name").child_value()));
        if (name.empty()) name = attributeOf(element, "id");
        const auto implicitIn = [](const Piece& piece) { return childNamed(piece.property, "ImplicitGeometry"); };

        builder_.beginObject(name, className);
        for (const Piece& piece : pieces) {
            if (piece.level == level && !implicitIn(piece)) geometry_.addPolygons(piece.property, piece.kind);
        }
        for (const Piece& piece : pieces) {
            if (piece.level != level || !implicitIn(piece)) continue;
            geometry_.addImplicit(implicitIn(piece), name, piece.kind.empty() ? className : std::string(piece.kind));
        }
    }

    Builder& builder_;
    GmlGeometry& geometry_;
    Progress& progress_;
    double bytes_;
};

}  // namespace

Draft readGml(std::string bytes, const std::string& file, Reading& reading) {
    decodeTextInPlace(bytes);
    // The text, and a tree of elements that points into it.
    constexpr uint64_t kTreeBytesPerByte = 3;
    Tally(reading.tally).addBytes(bytes.size() * kTreeBytesPerByte);

    // Line ends stay, so that a fault's line can be counted. Entities of a DOCTYPE are never expanded.
    pugi::xml_document document;
    const pugi::xml_parse_result parsed = document.load_buffer_inplace(
        bytes.data(), bytes.size(), pugi::parse_cdata | pugi::parse_escapes, pugi::encoding_utf8);
    if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!parsed) {
        const auto at = bytes.begin() + std::clamp<ptrdiff_t>(parsed.offset, 0, std::ssize(bytes));
        throw BadModel(fmt::format("is not valid XML near line {}: {}", std::count(bytes.begin(), at, '\n') + 1,
                                   lowerAscii(parsed.description())));
    }
    Builder builder(file, reading);
    GmlGeometry geometry(document, builder, reading.progress);
    FeatureReader(builder, geometry, reading.progress, bytes.size()).add(document.document_element(), 0);
    const ReferenceSystem system = geometry.finish();
    return builder.finish(system);
}

}  // namespace sightline::city
