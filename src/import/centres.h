// Survey coordinates run to millions of metres, where floats are half a metre apart. So a far-off mesh keeps its
// vertices relative to a centre, and the centre goes into its instance's transform, which is made of doubles.
#pragma once

#include <limits>
#include <vector>

#include "geometry/math.h"

namespace sightline {

/// A box in doubles. It starts empty.
struct Extent {
    dvec3 min{std::numeric_limits<double>::infinity()};
    dvec3 max{-std::numeric_limits<double>::infinity()};

    /// Leaves out a point that is not finite.
    void add(const dvec3& point);

    bool empty() const { return min.x > max.x; }

    /// The largest coordinate of any of its points, taken from `centre`.
    double reachFrom(const dvec3& centre) const { return maxComponent(glm::max(max - centre, centre - min)); }
};

/// Whether all coordinates are numbers within kMaxCoordinate.
bool isUsable(const dvec3& point);

/// Hands out as few centres as it can: a vertex that two meshes share is rounded alike only if they share a centre.
class Centres {
public:
    /// Floats up to this size are at most a thousandth of a unit apart.
    static constexpr double kReach = 16384;

    dvec3 choose(const Extent& extent);

private:
    std::vector<dvec3> given_;
};

}  // namespace sightline
