// Faces that are flush with each other get one plane, though rounding has left each with its own.
#pragma once

#include "techniques/cells/map/flat_faces.h"

namespace sightline {

/// A convex piece of a face, within the tolerance of its plane.
struct Sheet {
    Polygon polygon;
    double area = 0;
    uint32_t plane = 0;
    uint8_t cover = 0;  ///< As seen from the plane, whichever way the polygon runs.
    bool structural = false;
    uint32_t instance = kNone;  ///< As in its face.
};

struct SheetSet {
    std::vector<Plane> planes;
    std::vector<Sheet> sheets;
};

/// Leaves out a face that is not flat enough for any plane.
SheetSet shareOutPlanes(std::vector<FlatFace> faces, double tolerance);

/// The same cover as seen from the other side.
uint8_t reversed(uint8_t cover);

}  // namespace sightline
