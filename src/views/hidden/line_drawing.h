// Lines put on paper: in pixels, or as SVG.
#pragma once

#include <string>

#include "views/hidden/facets.h"
#include "views/hidden/pixel_writer.h"

namespace sightline {

enum class Ink : uint8_t { Hidden, Crease, Outline };

u8vec4 colourOf(Ink pen);

/// A part of the line from a to b, on the screen of facets.h.
struct PenStroke {
    Ink pen;
    dvec2 a;
    dvec2 b;
    double from;  ///< 0 is at a, and 1 at b.
    double to;
};

/// Gives the pixels of `rect` paper and ink, with smooth edges.
void inkStrokes(std::span<const PenStroke> strokes, const PixelRect& rect, PixelWriter& writer);

/// A whole document, in which overlapping strokes of one line are joined.
std::string strokesAsSvg(std::vector<PenStroke> strokes, const ivec2& size);

}  // namespace sightline
