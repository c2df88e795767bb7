// What a technique can show of its inner state. It knows nothing of how the overlay draws it.
#pragma once

#include <string>
#include <vector>

#include "geometry/aabb.h"
#include "scene/model.h"

namespace sightline {

/// One drawing with a switch of its own in the overlay. Colours are sRGB.
struct SketchLayer {
    struct Line {
        vec3 from;  ///< In the world.
        vec3 to;
        u8vec4 colour;
    };
    struct ScreenLine {
        vec2 from;  ///< In the culling view's pixels, from the bottom left.
        vec2 to;
        u8vec4 colour;
    };

    std::vector<Line> lines;
    std::vector<ScreenLine> screenLines;
    std::vector<Image> buffers;  ///< Each is shown small in the panel under its name, top row first.
    std::string caption;

    /// The twelve edges of a box, after a transform.
    void addBox(const Aabb& box, const u8vec4& colour, const mat4x3& transform = mat4x3(1));
    void addScreenRect(const vec2& min, const vec2& max, const u8vec4& colour);
};

/// Colours that are easy to tell from their neighbours in the sequence.
u8vec4 distinctColour(uint32_t index);

}  // namespace sightline
