#include "culling/sketch.h"

namespace sightline {

void SketchLayer::addBox(const Aabb& box, const u8vec4& colour, const mat4x3& transform) {
    for (int corner = 0; corner < 8; ++corner) {
        for (const int axis : {1, 2, 4}) {
            if ((corner & axis) != 0) continue;
            lines.push_back(
                {transform * vec4(box.corner(corner), 1), transform * vec4(box.corner(corner | axis), 1), colour});
        }
    }
}

void SketchLayer::addScreenRect(const vec2& min, const vec2& max, const u8vec4& colour) {
    screenLines.push_back({min, {max.x, min.y}, colour});
    screenLines.push_back({{max.x, min.y}, max, colour});
    screenLines.push_back({max, {min.x, max.y}, colour});
    screenLines.push_back({{min.x, max.y}, min, colour});
}

u8vec4 distinctColour(uint32_t index) {
    // Steps of the golden ratio around the hue circle never come back to the same place.
    const float hue = static_cast<float>(glm::fract(index * 0.6180339887498949));
    const vec3 pure =
        glm::clamp(glm::abs(glm::fract(hue + vec3(1, 2.0f / 3, 1.0f / 3)) * 6.0f - 3.0f) - 1.0f, 0.f, 1.f);
    return {glm::mix(vec3(1), pure, 0.7f) * 245.0f, 255};
}

}  // namespace sightline
