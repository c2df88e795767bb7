// The authored rooms and portals, as the partition needs them.
#pragma once

#include "techniques/cells/map/flat_faces.h"

namespace sightline {

/// The convex hull of a room's meshes. It has no sides if they are flat, or if there are none.
struct RoomHull {
    std::vector<Plane> sides;  ///< Facing outwards.
    std::vector<Polygon> faces;
    double volume = 0;

    bool contains(const dvec3& point) const;
};

/// One for each of Scene::rooms.
std::vector<RoomHull> findRoomHulls(const Scene& scene, Progress& progress);

/// Faces that hide nothing but that space must be split along: the authored portals, and the large sides of the hulls,
/// which part two rooms where a whole wall is missing.
std::vector<FlatFace> authoredFaces(const Scene& scene, const std::vector<RoomHull>& hulls, const SceneScale& scale);

}  // namespace sightline
