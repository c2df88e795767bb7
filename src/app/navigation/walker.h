// A person on foot, who feels for floors and walls with rays. Below the knee there is no body, which is all that stairs
// and kerbs need: the feet go to whatever floor is within a step.
#pragma once

#include <optional>

#include "spatial/tour/terrain.h"

namespace sightline {

/// Positions are in the world, in its units.
class Walker {
public:
    explicit Walker(const Hierarchy& hierarchy) : terrain_(hierarchy) {}

    /// Puts the eye here, at rest. Gravity does the rest.
    void place(const dvec3& eye);

    /// `velocity` is level, in units a second.
    void advance(const dvec3& velocity, bool jump, bool throughWalls, double seconds);

    /// It follows the feet smoothly over steps.
    dvec3 eye() const { return feet_ + terrain_.up() * (terrain_.eyeHeight() + eyeLag_); }

    bool atRest() const { return grounded_ && eyeLag_ == 0; }
    const Terrain& terrain() const { return terrain_; }

private:
    void stride(const dvec3& step);
    void keepOffWalls();
    void followFloor(double seconds);
    std::optional<double> floorWithin(double drop) const;
    double missingGround() const;

    Terrain terrain_;
    dvec3 feet_{0};
    double climb_ = 0;                 ///< The upward speed.
    double eyeLag_ = 0;                ///< How far the eye is from its usual height.
    std::optional<double> lastFloor_;  ///< The height of the last real floor that was stood on.
    bool grounded_ = false;
};

}  // namespace sightline
