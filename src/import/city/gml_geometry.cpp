#include "import/city/gml_geometry.h"

#include <algorithm>
#include <cstring>

#include "base/hash.h"
#include "base/words.h"

namespace sightline::city {
namespace {

/// Deeper than any real geometry, with its links followed.
constexpr int kDeepestGeometry = 64;

/// Links can make a few elements stand for billions. Real files use each a few times.
constexpr uint64_t kWorkPerByte = 16;

bool isPolygon(std::string_view name) {
    return name == "Polygon" || name == "PolygonPatch" || name == "Triangle" || name == "Rectangle";
}

size_t dimensionOf(const Element& list, size_t numbers) {
    if (nameOf(list) == "pos") return std::max<size_t>(numbers, 2);
    int levels = 0;
    for (Element at = list; at && levels < 8; at = at.parent(), ++levels) {
        if (const std::string_view stated = attributeOf(at, "srsDimension"); !stated.empty())
            return stated == "2" ? 2 : 3;
    }
    return numbers % 3 == 0 ? 3 : 2;
}

/// The same wherever the ring starts, and another if it runs the other way.
uint64_t hashOfRing(const std::vector<dvec3>& points) {
    uint64_t sum = 0;
    for (size_t i = 0; i < points.size(); ++i) {
        sum += hashRange(std::array{points[i], points[(i + 1) % points.size()]});
    }
    return sum;
}

}  // namespace

GmlGeometry::GmlGeometry(const Element& document, Builder& builder, const Progress& progress)
    : builder_(builder), progress_(progress) {
    forEachBelow(document, [&](const Element& element) {
        progress.check();
        workLeft_ += kWorkPerByte * (1 + std::strlen(element.child_value()));
        if (const std::string_view id = attributeOf(element, "id"); !id.empty()) byId_.try_emplace(id, element);
        if (system_.empty()) system_ = attributeOf(element, "srsName");
        appearances_.add(element);
    });
}

void GmlGeometry::spend(uint64_t work) {
    progress_.check();
    if (work > workLeft_) throw BadModel("its links repeat the same geometry too many times");
    workLeft_ -= work;
}

/// What a property holds, or links to.
Element GmlGeometry::follow(const Element& property) {
    const std::string_view link = attributeOf(property, "href");
    if (link.empty()) return property.first_child();
    const auto target = byId_.find(idIn(link));
    if (target != byId_.end()) return target->second;
    ++brokenLinks_;
    return {};
}

void GmlGeometry::addPolygons(const Element& property, std::string_view kind) {
    walk(property, {kind});
}

void GmlGeometry::walk(const Element& element, Context context) {
    spend(1);
    if (++context.depth > kDeepestGeometry) throw BadModel("has geometry that holds itself, or is nested too deeply");
    appearances_.inherit(attributeOf(element, "id"), context.appearance);
    if (isPolygon(nameOf(element))) return addPolygon(element, context);
    if (attributeOf(element, "orientation") == "-") context.reversed = !context.reversed;
    if (!element.first_child()) {
        if (const Element target = follow(element)) walk(target, context);
    }
    for (const Element& child : element.children()) {
        if (child.type() == pugi::node_element) walk(child, context);
    }
}

void GmlGeometry::readPoints(const Element& element, int depth, std::vector<dvec3>& points) {
    spend(1 + std::strlen(element.child_value()));
    if (depth > kDeepestGeometry) throw BadModel("has geometry that holds itself, or is nested too deeply");
    const std::string_view name = nameOf(element);
    if (name == "posList" || name == "pos" || name == "coordinates") {
        const std::vector<double> numbers = numbersIn(element);
        const size_t dimension = dimensionOf(element, numbers.size());
        if (numbers.size() % dimension != 0) throw BadModel("has a list of positions whose last one is cut short");
        for (size_t i = 0; i < numbers.size(); i += dimension) {
            const dvec3 point(numbers[i], numbers[i + 1], dimension > 2 ? numbers[i + 2] : 0);
            if (points.empty() || point != points.back()) points.push_back(point);
        }
    } else if (element.first_child()) {
        for (const Element& child : element.children()) readPoints(child, depth + 1, points);
    } else if (const Element target = follow(element)) {
        readPoints(target, depth + 1, points);
    }
}

void GmlGeometry::addPolygon(const Element& polygon, Context context) {
    std::vector<Ring> rings;
    for (const Element& boundary : polygon.children()) {
        const std::string_view name = nameOf(boundary);
        const bool outer = name == "exterior" || name == "outerBoundaryIs";
        if (rings.empty() ? !outer : name != "interior" && name != "innerBoundaryIs") continue;
        std::vector<dvec3> points;
        readPoints(boundary, 0, points);
        if (points.size() > 1 && points.back() == points.front()) points.pop_back();
        if (outer && !context.ofTemplate && !added_.insert(hashOfRing(points)).second) return;

        Ring& ring = rings.emplace_back();
        for (const dvec3& point : points) ring.push_back({builder_.addPosition(point, context.ofTemplate)});
        appearances_.map(attributeOf(boundary.first_child(), "id"), ring, context.appearance, builder_);
        if (context.reversed) std::ranges::reverse(ring);
    }
    builder_.addPolygon(rings, context.kind, GmlAppearances::appearanceOf(context.appearance));
}

void GmlGeometry::addImplicit(const Element& implicit, const std::string& name, const std::string& className) {
    const Element ofVersion2 = childNamed(implicit, "relativeGMLGeometry");
    const Element geometry = follow(ofVersion2 ? ofVersion2 : childNamed(implicit, "relativeGeometry"));
    std::vector<dvec3> reference;
    readPoints(childNamed(implicit, "referencePoint"), 0, reference);
    if (!geometry && childNamed(implicit, "libraryObject")) ++libraryObjects_;
    if (!geometry || reference.empty()) return;

    const auto [shape, isNew] = shapes_.try_emplace({geometry, className});
    if (isNew) {
        shape->second = builder_.beginTemplate(className);
        walk(geometry, {.ofTemplate = true});
    }
    const std::vector<double> rows = numbersIn(childNamed(implicit, "transformationMatrix"));
    dmat4 transform(1);
    for (int i = 0; i < 12 && rows.size() >= 12; ++i) transform[i % 4][i / 4] = rows[i];
    builder_.place(shape->second, name, transform, builder_.addPosition(reference[0], false));
}

ReferenceSystem GmlGeometry::finish() {
    if (brokenLinks_ > 0) builder_.warn("left out " + counted(brokenLinks_, "link") + " to geometry that is not in it");
    if (libraryObjects_ > 0)
        builder_.warn("left out " + counted(libraryObjects_, "object") + " with a shape in another file");
    if (appearances_.leftOutWorldFiles()) builder_.warn("left out the aerial photographs that a world file places");
    // By custom the short form has the longitude first, and all others the order of the EPSG register.
    return {std::string(system_), !system_.starts_with("EPSG:")};
}

}  // namespace sightline::city
