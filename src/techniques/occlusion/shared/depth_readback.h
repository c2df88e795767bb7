#pragma once

#include <glad/gl.h>

#include <span>
#include <vector>

#include "culling/traversal.h"

namespace sightline {

/// Fetches the depth buffer in the middle of a frame, into memory that is kept for the next time.
class DepthReadback {
public:
    /// Draws what is pending and waits for it. Bottom row first; 0 where nothing is drawn.
    std::span<const float> read(Traversal& traversal, DrawQueue& output) {
        output.flush();
        const ivec2 size = traversal.view().size;
        depths_.resize(size_t{1} * size.x * size.y);
        glReadPixels(0, 0, size.x, size.y, GL_DEPTH_COMPONENT, GL_FLOAT, depths_.data());
        ++traversal.frame().counts.waits;
        return depths_;
    }

private:
    std::vector<float> depths_;
};

}  // namespace sightline
