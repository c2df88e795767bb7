// Ear clipping. G. H. Meisters, "Polygons have ears", American Mathematical Monthly 82(6), 1975.
#pragma once

#include <span>
#include <vector>

#include "base/progress.h"
#include "geometry/math.h"

namespace sightline {

/// Splits polygons into triangles. One object serves for many, so as to keep its memory.
class Triangulator {
public:
    /// Three indices into `outline` for each of its n - 2 triangles, wound as it is; valid until the next call. It may
    /// be concave, and reach holes through doubled edges. One that crosses itself gets triangles too, though no right
    /// ones exist. Throws BadModel if it has so many inward corners that the work would no longer be linear.
    std::span<const uint32_t> split(std::span<const dvec3> outline, const Progress& progress);

private:
    void project(std::span<const dvec3> outline);
    double turnAt(uint32_t corner) const;
    bool isEar(uint32_t corner) const;
    void clip(uint32_t corner);

    std::vector<dvec2> points_;  ///< Anticlockwise.
    std::vector<uint32_t> previous_;
    std::vector<uint32_t> next_;    ///< kNone once a corner is clipped.
    std::vector<uint32_t> inward_;  ///< Only these corners can lie in an ear.
    std::vector<uint32_t> triangles_;
};

}  // namespace sightline
