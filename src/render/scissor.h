#pragma once

#include <glad/gl.h>

#include "culling/pixel_rect.h"

namespace sightline {

inline void scissorTo(const PixelRect& pixels) {
    glScissor(pixels.min.x, pixels.min.y, pixels.max.x - pixels.min.x + 1, pixels.max.y - pixels.min.y + 1);
}

}  // namespace sightline
