#pragma once

#include "techniques/cells/map/shared_planes.h"

namespace sightline {

struct CoveredPiece {
    Polygon polygon;
    uint8_t cover = 0;
};

/// Cuts polygons in one plane into convex pieces, by which of the sheets in that plane cover them.
class CoverCutter {
public:
    /// Each sheet counts as wider by the tolerance, and pieces thinner than that are dropped.
    CoverCutter(const Plane& plane, const std::vector<Sheet>& sheets, double tolerance);

    std::vector<CoveredPiece> cut(Polygon polygon) const;

private:
    struct Stencil {
        Aabb box;
        std::vector<Plane> sides;  ///< Facing inwards.
        uint8_t cover = 0;
    };

    void cutWith(const Stencil& stencil, std::vector<CoveredPiece>& pieces, size_t index) const;
    bool thin(PolygonView polygon) const;

    std::vector<Stencil> stencils_;
    double tolerance_;
};

}  // namespace sightline
