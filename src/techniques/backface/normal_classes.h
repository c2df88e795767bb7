// The classes of normals of Zhang and Hoff 1997: each face of a cube is cut into grid x grid squares, and a normal
// belongs to the square that it points at. Face 2a is the high side of axis a, and face 2a + 1 the low side; on it,
// columns run along the next axis and rows along the one after.
#pragma once

#include <array>

#include "geometry/math.h"

namespace sightline {

/// The largest grid whose mask can be indexed by one byte.
inline constexpr int kMaxMaskGrid = 18;

/// A bit for each class.
using ClassMask = std::array<uint8_t, 6 * kMaxMaskGrid * kMaxMaskGrid / 8>;

/// Where a class is in a mask. The default is in no mask.
struct ClassCode {
    uint8_t offset = 0;
    uint8_t bit = 0;

    bool in(const ClassMask& mask) const { return (mask[offset] & bit) != 0; }
};

ClassCode codeOf(int face, int row, int column, int grid);

/// The normal must not be zero.
ClassCode classify(const vec3& normal, int grid);

/// The classes in which every unit normal n has dot(n, ray) >= lean for all four unit rays: they look away from an eye
/// that sees them along any direction between those rays.
ClassMask classesLookingAway(const std::array<vec3, 4>& rays, float lean, int grid);

}  // namespace sightline
