#pragma once

#include "import/child_job.h"
#include "import/ifc/shapes.h"

namespace sightline::ifc {

/// Puts each product together from its items, which IFC++ shapes. Products that repeat a mapped item share its mesh.
Shapes assemble(const StepFile& step, Reading& reading, const ChildJob::Report& report);

}  // namespace sightline::ifc
