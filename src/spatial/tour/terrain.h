// A scene as somebody on foot meets it. Tours and the walk mode both find their way with this.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "spatial/world.h"

namespace sightline {

/// Positions and lengths are in the world, in its units. Every face is solid from both sides.
class Terrain {
public:
    struct SurfaceHit {
        double distance = 0;
        dvec3 normal{0};      ///< A unit vector, on the side that the ray came from.
        bool behind = false;  ///< The ray met the back of the face, going by its winding.
        bool hidden = false;  ///< That side of the face is not drawn: the ray started inside a solid.
    };

    /// Models come with their doors shut, so an object that is named as a door can be left out.
    enum class Doors : uint8_t { Open, Shut };

    explicit Terrain(const Hierarchy& hierarchy);

    /// The first face along a unit direction, within `reach`.
    std::optional<SurfaceHit> cast(const dvec3& from, const dvec3& direction, double reach,
                                   Doors doors = Doors::Open) const;

    /// The height of the first face below a point or, where the model has none, of the feet of the buildings around.
    double floorBelow(const dvec3& point) const;

    /// The height of the feet of the buildings around a point. It changes smoothly from place to place.
    double baseAt(const dvec3& point) const;

    /// One height on which the whole model stands: with its foundations, unless it lacks a floor above those.
    double groundHeight() const { return groundHeight_; }

    /// The lowest first.
    std::span<const Aabb> doorBoxes() const { return doorBoxes_; }

    /// Whether doors open at the base height. Then one can walk indoors there even without a floor, which an
    /// architect's model often leaves to the engineer's.
    bool hasDoorsAtBase() const { return hasDoorsAtBase_; }

    const dvec3& up() const { return up_; }
    double heightOf(const dvec3& point) const { return glm::dot(point, up_); }
    dvec3 atHeight(const dvec3& point, double height) const { return point + up_ * (height - heightOf(point)); }

    /// A level unit vector, turned anticlockwise from the x axis as seen from above.
    dvec3 level(double radians) const;

    double metre() const { return metre_; }
    double eyeHeight() const { return 1.65 * metre_; }

private:
    bool isDoor(uint32_t object) const { return object < doors_.size() && doors_[object]; }
    void findDoors();
    void findBase();
    void raiseBaseToSills();
    dvec2 gridPlace(const dvec3& point) const;

    Hierarchy hierarchy_;
    dvec3 up_;
    double metre_;
    std::vector<bool> doors_;  ///< For each object.
    std::vector<Aabb> doorBoxes_;
    bool hasDoorsAtBase_ = false;
    double groundHeight_ = 0;
    std::vector<float> base_;  ///< A square grid of heights over the scene's core.
    int baseCells_ = 1;        ///< Along each side.
};

}  // namespace sightline
