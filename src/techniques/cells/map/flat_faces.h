// The large flat faces of a scene: what may be a wall, a floor, a door or a window.
#pragma once

#include <vector>

#include "base/progress.h"
#include "geometry/polygon.h"
#include "techniques/shared/survey.h"

namespace sightline {

/// What lies on a piece of a plane, as bits.
enum Cover : uint8_t {
    kFacesFront = 1,  ///< An opaque face whose front is the plane's.
    kFacesBack = 2,
    kTwoSided = 4,
    kAuthoredPortal = 8,
    kGlass = 16,  ///< It hides nothing, but is a good place for a portal.
};

inline bool opaque(uint8_t cover) {
    return (cover & (kFacesFront | kFacesBack)) != 0;
}

/// Joined triangles in one plane.
struct FlatFace {
    std::vector<Polygon> pieces;  ///< Convex, in the world.
    dvec3 areaVector{0};
    uint8_t cover = kFacesFront;

    /// Space is always split along a large face, and along one that borders on it, such as the side of a doorway.
    /// It is split along others only where they nearly close something off.
    bool structural = false;

    uint32_t instance = kNone;  ///< Of the first chunk of its mesh; kNone for an authored portal.
};

/// Finds them on all cores. Of too many, the smallest are left out, which only leaves more open.
std::vector<FlatFace> findFlatFaces(const Scene& scene, const SceneScale& scale, Progress& progress);

}  // namespace sightline
