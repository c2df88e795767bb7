#pragma once

#include <cstdint>

#include <glm/glm.hpp>

namespace sightline {

using glm::dmat3;
using glm::dmat4;
using glm::dvec2;
using glm::dvec3;
using glm::dvec4;
using glm::ivec2;
using glm::ivec3;
using glm::mat3;
using glm::mat4;
using glm::mat4x3;
using glm::u8vec4;
using glm::vec2;
using glm::vec3;
using glm::vec4;

/// The index that refers to nothing.
inline constexpr uint32_t kNone = 0xffffffff;

inline constexpr double kPi = 3.14159265358979323846;

template <typename T>
T maxComponent(const glm::vec<3, T>& v) {
    return glm::max(v.x, glm::max(v.y, v.z));
}

template <typename T>
T minComponent(const glm::vec<3, T>& v) {
    return glm::min(v.x, glm::min(v.y, v.z));
}

/// The axis (0, 1 or 2) of the largest component.
template <typename T>
int largestAxis(const glm::vec<3, T>& v) {
    if (v.x >= v.y && v.x >= v.z) return 0;
    return v.y >= v.z ? 1 : 2;
}

/// However many of these points are taken in order, they spread evenly over the unit square (the R2 sequence).
inline dvec2 spreadOverSquare(size_t index) {
    return glm::fract(0.5 + dvec2(0.7548776662466927, 0.5698402909980532) * static_cast<double>(index));
}

/// The unit vector along `v`, or zero if `v` has no direction.
template <typename T>
glm::vec<3, T> normalizeOrZero(const glm::vec<3, T>& v) {
    const T length = glm::length(v);
    return length > 0 && std::isfinite(length) ? v / length : glm::vec<3, T>(0);
}

}  // namespace sightline
