// Frame-time curves on one scale.
#pragma once

#include <span>

#include "ui/theme.h"

namespace sightline::ui {

/// The least of 1, 2, 3, 5 or 10 times a power of ten that is not under `value`.
float roundedUp(float value);

class Plot {
public:
    /// Takes the free width at the cursor, and draws a scale from 0 to a round number above `highestMs`.
    Plot(float height, float highestMs);

    /// The curve ends at the right edge, and `slots` samples would fill the width.
    void curve(std::span<const float> ms, size_t slots, ImU32 colour, bool filled = false) const;

    /// An upright line, that many samples from the right edge.
    void mark(size_t fromEnd, size_t slots) const;

private:
    float xOf(size_t fromEnd, size_t slots) const;

    ImVec2 corner_;
    ImVec2 size_;
    float topMs_;
};

}  // namespace sightline::ui
