// IFC++ keeps its faces in tables that go by their addresses, and the system moves the heap at each start. The same
// file would then give other triangles each time, and no figure or bake file would hold for the next run.
#pragma once

namespace sightline::ifc {

/// From here on, `new` hands out the same addresses for the same calls. Only one thread may use it.
void beginRepeatableHeap();

}  // namespace sightline::ifc
