#pragma once

#include "render/effects/shadow_maps.h"
#include "render/quality.h"

namespace sightline {

/// As in shaders/light_block.glsl.
struct LightBlock {
    /// Without the cascades. Baked light keeps its own exposure.
    LightBlock(const Scene& scene, const View& view, const Quality& quality, float exposure);

    mat4 relativeFromPixel;
    vec4 sun{0};
    vec4 sky{0};
    vec4 ground{0};
    vec4 fill{0, 0, 0, 1};
    CascadesBlock kept;
    CascadesBlock sampled;
};

}  // namespace sightline
