#include "techniques/cells/map/cover.h"

#include <algorithm>

namespace sightline {
namespace {

/// A polygon that has fallen into so many pieces is cut no further, and the rest of it stays as open as it is.
constexpr size_t kMostPieces = 2000;

}  // namespace

CoverCutter::CoverCutter(const Plane& plane, const std::vector<Sheet>& sheets, double tolerance)
    : tolerance_(tolerance) {
    std::vector<const Sheet*> order;
    for (const Sheet& sheet : sheets) {
        if (sheet.cover != 0 && sheet.area > tolerance * tolerance) order.push_back(&sheet);
    }
    std::ranges::stable_sort(order, std::greater(), &Sheet::area);
    for (const Sheet* sheet : order) {
        const Polygon& corners = sheet->polygon;
        const dvec3 normal = glm::dot(areaVector(corners), plane.normal) > 0 ? plane.normal : -plane.normal;
        Stencil stencil{boundsOf(corners).grown(static_cast<float>(2 * tolerance)), {}, sheet->cover};
        for (size_t i = 0; i < corners.size(); ++i) {
            const dvec3 edge = corners[(i + 1) % corners.size()] - corners[i];
            // So short an edge has no direction to rely on.
            if (glm::length(edge) < tolerance / 64) continue;
            const dvec3 inwards = normalizeOrZero(glm::cross(normal, edge));
            stencil.sides.push_back(Plane::through(corners[i], inwards).loosened(tolerance));
        }
        if (stencil.sides.size() >= 3) stencils_.push_back(std::move(stencil));
    }
}

std::vector<CoveredPiece> CoverCutter::cut(Polygon polygon) const {
    std::vector<CoveredPiece> pieces;
    if (thin(polygon)) return pieces;
    const Aabb box = boundsOf(polygon);
    pieces.push_back({std::move(polygon)});
    for (const Stencil& stencil : stencils_) {
        if (!stencil.box.overlaps(box) || pieces.size() > kMostPieces) continue;
        for (size_t index = pieces.size(); index-- > 0;) cutWith(stencil, pieces, index);
    }
    return pieces;
}

/// Leaves the part under the stencil at `index`, and appends the others.
void CoverCutter::cutWith(const Stencil& stencil, std::vector<CoveredPiece>& pieces, size_t index) const {
    const uint8_t before = pieces[index].cover;
    if ((stencil.cover & ~before) == 0) return;
    const auto beyond = [&](const Plane& side) { return distanceRange(pieces[index].polygon, side).max <= 0; };
    if (std::ranges::any_of(stencil.sides, beyond)) return;

    const size_t count = pieces.size();
    Polygon inside = pieces[index].polygon;
    for (const Plane& side : stencil.sides) {
        if (distanceRange(inside, side).min >= 0) continue;
        Polygon outside = clipped(inside, side.flipped());
        inside = clipped(inside, side);
        if (!thin(outside)) pieces.push_back({std::move(outside), before});
    }
    // A sheet that only touches the piece covers a rim of it, which is not worth the cuts.
    const bool rim = pieces.size() > count && area(inside) <= tolerance_ * perimeter(inside);
    if (rim || inside.size() < 3) {
        pieces.resize(count);
    } else {
        pieces[index] = {std::move(inside), static_cast<uint8_t>(before | stencil.cover)};
    }
}

bool CoverCutter::thin(PolygonView polygon) const {
    return polygon.size() < 3 || 2 * area(polygon) <= tolerance_ * perimeter(polygon);
}

}  // namespace sightline
