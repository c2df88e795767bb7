// The unit and the coordinate systems of an IFC file.
#pragma once

#include "geometry/math.h"
#include "import/ifc/step.h"

namespace sightline::ifc {

/// From a list of two or three numbers.
dvec3 vectorIn(const Value& list, dvec3 fallback);

double metresPerUnitOf(const StepFile& step);

/// Of an IfcAxis2Placement3D, in metres. Anything else gives no change.
dmat4 transformOf(const Entity& placement, const StepFile& step, double metresPerUnit);

/// The placement of the whole model, in metres with Z up.
dmat4 worldTransformOf(const StepFile& step);

}  // namespace sightline::ifc
