// The overlay's colours, fonts and measures.
#pragma once

#include <imgui.h>

#include "geometry/math.h"

namespace sightline::ui {

inline constexpr ImU32 kPanel = IM_COL32(19, 22, 28, 242);
inline constexpr ImU32 kWell = IM_COL32(255, 255, 255, 13);
inline constexpr ImU32 kControl = IM_COL32(255, 255, 255, 24);
inline constexpr ImU32 kHover = IM_COL32(255, 255, 255, 40);
inline constexpr ImU32 kText = IM_COL32(233, 237, 243, 255);
inline constexpr ImU32 kDim = IM_COL32(156, 165, 180, 255);
inline constexpr ImU32 kFaint = IM_COL32(108, 117, 132, 255);
inline constexpr ImU32 kAccent = IM_COL32(104, 176, 255, 255);
inline constexpr ImU32 kAccentFill = IM_COL32(44, 104, 182, 255);
inline constexpr ImU32 kGood = IM_COL32(112, 214, 150, 255);
inline constexpr ImU32 kWarning = IM_COL32(247, 190, 92, 255);
inline constexpr ImU32 kBad = IM_COL32(250, 122, 112, 255);

inline constexpr float kPanelWidth = 380;
inline constexpr float kMargin = 12;

enum class Font : uint8_t { Regular, Small, Bold, Large };

/// Sets the style and makes the fonts for a display scale. The caller then uploads the atlas.
void applyTheme(float scale);

ImFont* font(Font which);

/// A measure at the display's scale, in whole pixels so that edges stay crisp.
float px(float measure);

inline ImU32 packed(const u8vec4& colour) {
    return IM_COL32(colour.r, colour.g, colour.b, colour.a);
}

inline ImU32 faded(ImU32 colour, unsigned alpha) {
    return (colour & ~IM_COL32_A_MASK) | alpha << IM_COL32_A_SHIFT;
}

}  // namespace sightline::ui
