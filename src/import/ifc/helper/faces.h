#pragma once

#include <vector>

#include "import/centres.h"
#include "import/ifc/step.h"

namespace sightline::ifc {

/// Polygons in metres.
struct Faces {
    std::vector<dvec3> points;
    std::vector<uint32_t> corners;
    std::vector<uint32_t> sizes;

    Extent extent() const;

    /// Fronts stay fronts, even if it mirrors.
    void transform(const dmat4& matrix);
};

/// Of an IfcTriangulatedFaceSet or an IfcPolygonalFaceSet, whose holes IFC++ would join wrongly. Throws BadModel.
Faces tessellatedFaces(const Entity& set, const StepFile& step, double metresPerUnit);

/// The first 100 m of an IfcPolygonalBoundedHalfSpace, whose boundary IFC++ would simplify wrongly. Nothing unless that
/// is a polyline.
Faces boundedHalfSpace(const Entity& solid, const StepFile& step, double metresPerUnit);

}  // namespace sightline::ifc
