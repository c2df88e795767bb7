// The colours of the stages, the same in the views, the overlay and the reports. They are sRGB, from Okabe and Ito's
// set, which stays distinct with every common kind of colour blindness.
#pragma once

#include <optional>

#include "culling/frame.h"

namespace sightline {

inline constexpr u8vec4 kDrawnColour{0, 158, 115, 255};

constexpr u8vec4 stageColour(Stage stage) {
    constexpr std::array<u8vec4, kStages.size()> kColours = {
        u8vec4{0, 114, 178, 255},    // frustum: blue
        u8vec4{204, 121, 167, 255},  // cells: purple
        u8vec4{86, 180, 233, 255},   // detail: sky blue
        u8vec4{240, 228, 66, 255},   // backface: yellow
        u8vec4{230, 159, 0, 255},    // lod: orange
        u8vec4{213, 94, 0, 255},     // occlusion: vermilion
        u8vec4{153, 153, 153, 255},  // prepass: grey
    };
    return kColours[static_cast<size_t>(stage)];
}

/// The colour of the stage that culled something, or that of "drawn" if none did.
constexpr u8vec4 resultColour(std::optional<Stage> culledBy) {
    return culledBy ? stageColour(*culledBy) : kDrawnColour;
}

}  // namespace sightline
