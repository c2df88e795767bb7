#pragma once

#include <cmath>

#include "geometry/math.h"

namespace sightline {

inline float srgbFromLinear(float linear) {
    return linear <= 0.0031308f ? 12.92f * linear : 1.055f * std::pow(linear, 1 / 2.4f) - 0.055f;
}

inline float linearFromSrgb(float encoded) {
    return encoded <= 0.04045f ? encoded / 12.92f : std::pow((encoded + 0.055f) / 1.055f, 2.4f);
}

/// Clamps a linear colour and encodes it as eight-bit sRGB. Alpha stays linear.
inline u8vec4 packSrgb(const vec4& linear) {
    const vec4 c = glm::min(vec4(1), glm::max(vec4(0), linear));
    return u8vec4(vec4(srgbFromLinear(c.r), srgbFromLinear(c.g), srgbFromLinear(c.b), c.a) * 255.0f + 0.5f);
}

inline vec4 unpackSrgb(const u8vec4& packed) {
    const vec4 c = vec4(packed) / 255.0f;
    return {linearFromSrgb(c.r), linearFromSrgb(c.g), linearFromSrgb(c.b), c.a};
}

}  // namespace sightline
